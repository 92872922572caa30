// Turns the API's rows into points, and makes the straight lines that go with them.

/** @type {Axis} */
export const TIME = { label: "$t$", column: "mean_t", log: true };

/** @type {Axis} */
export const SQUARE_DISPLACEMENT = { label: "⟨$R$²⟩", column: "mean_r2", log: true };

/**
 * What is averaged over a solved lattice's samples.
 * @param {Spec} spec
 * @returns {Axis}
 */
export function sampleMean({ limit }) {
  return limit === "superconductor"
    ? { label: "⟨1/$σ$⟩", column: "resistivity" }
    : { label: "$σ$/$σ$_{1}", column: "conductivity" };
}

/**
 * An estimate's statistical and systematic errors in quadrature.
 * @param {Estimates} source
 * @param {string} key
 */
export function totalError(source, key) {
  const [error, systematic] = [source[`${key}_error`], source[`${key}_systematic`]];
  return systematic ? Math.hypot(error, systematic) : error;
}

/**
 * @param {Estimates} row
 * @param {Axis} axis
 */
function canPlace(row, { column, log }) {
  return typeof row[column] === "number" && (!log || row[column] > 0);
}

/**
 * The rows that have both numbers, with y's standard error.
 * @param {Estimates[]} rows
 * @param {Axis} x
 * @param {Axis} y
 * @returns {Point[]}
 */
export function pointsOf(rows, x, y) {
  return rows
    .filter((row) => canPlace(row, x) && canPlace(row, y))
    .map((row) => ({
      x: row[x.column],
      y: row[y.column],
      error: row[`${y.column}_error`],
      job: row.job,
    }));
}

/**
 * The ends of the power law through `anchor`, across the range of `points`; none without a slope.
 * @param {Point[]} points
 * @param {number | null | undefined} slope
 * @param {Point | undefined} anchor
 * @returns {Point[]}
 */
export function powerLaw(points, slope, anchor = points.at(-1)) {
  if (slope == null || !Number.isFinite(slope) || !anchor || points.length < 2) return [];
  const xs = points.map(({ x }) => x);
  return [Math.min(...xs), Math.max(...xs)].map((x) => ({
    x,
    y: anchor.y * (x / anchor.x) ** slope,
  }));
}

/**
 * The ends of a level line across the range of `points`; none without a height.
 * @param {Point[]} points
 * @param {number | null | undefined} y
 */
export function level(points, y) {
  return y == null || Number.isNaN(y) ? [] : powerLaw(points, 0, { x: 1, y });
}

/**
 * @param {Point[]} points
 * @param {string} label
 * @param {number} [colour] only for one of several
 * @returns {Trace}
 */
export function measured(points, label = "Walks", colour) {
  const key = colour === undefined ? "data" : undefined;
  return { label, key, kind: "points", colour: colour ?? 0, points };
}

/**
 * @param {Point[]} points
 * @param {string} label
 * @returns {Trace}
 */
export function fitted(points, label) {
  return { label, key: "fit", kind: "fit", points };
}

/**
 * @param {Point[]} points
 * @param {string} label
 * @returns {Trace}
 */
export function reference(points, label) {
  return { label, key: "reference", kind: "reference", points };
}
