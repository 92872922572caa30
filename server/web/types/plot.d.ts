// What a plot shows, as plain data. Captions and labels are in the notation of base/notation.js.

/** Chart.js, which the page loads as a classic script. */
declare const Chart: typeof import("chart.js").Chart;

interface Point {
  x: number;
  y: number;
  /** One standard error of y. */
  error?: number | null;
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
  /** Leaves it out of the legend, to be shown and hidden with the trace of this label. */
  follows?: string;
}

interface Axis {
  label: string;
  /** Its name in the CSV file. */
  column: string;
  log?: boolean;
}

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
