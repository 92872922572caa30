// The API's documents, as far as the dashboard reads them. openapi.yaml is the reference.

/** Estimates by name, each `x` with its standard error as `x_error`. */
type Estimates = Record<string, any>;

type State = "queued" | "running" | "paused" | "succeeded" | "failed" | "cancelled";

type Collection = "jobs" | "studies";

/** One for each axis, or one for all, or the word "outside". */
type Sigma = number | number[] | string;

interface Spec extends Record<string, any> {
  medium?: string;
  phases?: Record<string, Sigma>;
}

interface Result extends Estimates {
  walk_time: number;
  provisional?: boolean;
  exponents: {
    paper: Estimates | null;
    slope: Estimates | null;
    scaling?: Estimates | null;
  } | null;
  axes: Estimates[] | null;
  off_diagonal: Estimates[] | null;
  warnings: { code: string; message: string }[];
}

interface Work {
  id: string;
  state: State;
  name: string | null;
  owner: string | null;
  spec: Spec;
  medium_name: string | null;
  engine: { version: string; stream: number | null };
  created_at: string;
}

interface Job extends Work {
  study: string | null;
  progress: {
    done: number;
    total: number;
    eta_seconds: number | null;
    stage: number;
    walk_time: number | null;
    waiting_for?: string | null;
  };
  result: Result | null;
  error: string | null;
  cpu_seconds: number | null;
  finished_at: string | null;
}

interface SeriesRow extends Estimates {
  seq: number;
}

interface Fit extends Estimates {
  name: string;
  x: string;
  y: string;
  points: { x: number; y: number; y_error: number }[];
  warnings: Result["warnings"];
  conjecture: { value: number; source: string } | null;
}

interface StudySummary extends Work {
  vary: Record<string, unknown[]>;
  progress: { done: number; total: number };
}

interface Study extends StudySummary {
  table: Estimates[];
  fits: Fit[];
  conjectures: Estimates | null;
}

interface Medium {
  id: string;
  name: string | null;
  owner: string | null;
  created_at: string;
  format: string;
  type: string;
  shape: number[];
  spacing: (number | null)[] | null;
  value_count: number;
  values: { value: number | string; fraction: number }[];
}

interface Walk {
  set: number;
  cluster: number;
  dimension: number;
  lattice: string;
  time: number;
  complete: boolean;
  sites: number;
  coordinates: number[][];
  first_visit: number[];
}

interface Slice {
  axis: number;
  index: number;
  step: number;
  rows: (number | string)[][];
}

interface FieldSlice {
  axis: number;
  quantity: "potential" | "flux";
  across: number;
  index: number;
  step: number;
  rows: (number | null)[][];
}

interface Cost {
  cpu_seconds: number;
  cpu_seconds_low: number;
  cpu_seconds_high: number | null;
  memory_bytes: number;
  note: string | null;
  advice: string | null;
  exceeds_limit: boolean;
}

/** Of an action on many jobs or studies. */
interface Outcome {
  count: number;
  ids: string[];
  refused: { id: string; status: number; detail: string }[];
}

interface Usage extends Record<string, any> {
  owner: string;
  cpu_seconds: number;
}

interface Server {
  started_at: string;
  executors: string[];
  limits: { cpu_hours: number | null };
  solving?: {
    memory_bytes: number;
    base_bytes: number;
    bytes_per_voxel: number;
    bytes_per_conducting_voxel: number;
  };
}

interface Identity {
  name: string | null;
  role: "viewer" | "user" | "admin" | null;
  signed_in: boolean;
}

/** A job as the form holds it or, with `vary`, a study. */
interface Draft {
  spec: Spec;
  vary?: Record<string, unknown>;
}

/** What the router hands to a view. */
interface Visit {
  /** Where the view goes. */
  page: HTMLElement;
  /** The second part of the address, as in #/jobs/ID. */
  id: string;
  query: URLSearchParams;
  /** Aborts when the user goes elsewhere. */
  signal: AbortSignal;
}
