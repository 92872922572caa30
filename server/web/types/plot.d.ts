// What a plot shows, as plain data. Captions and labels are in the notation of base/notation.js.

/** Chart.js, which the page loads as a classic script. */
declare const Chart: typeof import("chart.js").Chart & {
  helpers: {
    drawPoint(context: CanvasRenderingContext2D, style: object, x: number, y: number): void;
  };
};

/** The job or study that a download is from, with all that it takes to repeat it. */
interface Source {
  id: string;
  seed: number;
  version: string;
  stream: number | null;
  /** The name of an image's file. */
  image: string | null;
  /** A job's spec, or a study's `spec` and `vary`. */
  spec: object;
}

interface Point {
  x: number;
  y: number;
  /** One standard error of y. */
  error?: number | null;
  /** Its job's id, in a trace of several jobs. */
  job?: string;
}

interface Trace {
  label: string;
  /** Names a trace whose label changes as a job runs. */
  key?: string;
  /** Markers with error bars; a line with an error band; a fitted line; a dashed reference. */
  kind: "points" | "curve" | "fit" | "reference";
  /** A place in the palette; without one, the trace is grey. */
  colour?: number;
  points: Point[];
  /** Takes a later marker than its colour's own. */
  shift?: number;
  /** Joins its markers by a line. */
  joined?: boolean;
  /** Its job's id, in a figure of several jobs. */
  job?: string;
}

interface Axis {
  label: string;
  /** Its name in the CSV file. */
  column: string;
  /** On x, a log axis is broken to show a point at 0. */
  log?: boolean;
  /** What stands at 1, 2 and so on, on an axis of things that are not numbers. */
  names?: string[];
}

/** Makes one figure of a job, whose `rows` are its times or its sizes. */
type Maker = (data: {
  spec: Spec;
  result: Result;
  series: SeriesRow[];
  rows: Estimates[];
}) => Figure;

interface Figure {
  /** Names it in the page and in file names. */
  id: string;
  title: string;
  caption: string;
  x: Axis;
  y: Axis;
  traces: Trace[];
  /** A running mean: its wild start may leave the frame, and x may be switched to log. */
  converges?: boolean;
}
