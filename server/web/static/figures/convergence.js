// The figures of a job's series: how its estimate settles as the work goes on. Pure functions.

import { count, estimateOf, number } from "../base/format.js";
import { level, measured, pointsOf, reference, sampleMean, SQUARE_DISPLACEMENT } from "./traces.js";

/** @type {Axis} */
const ITERATION = { label: "Iteration", column: "iteration" };

/**
 * @param {Spec} spec
 * @param {Result} result
 */
function runningMean(spec, result) {
  if (spec.method === "solve") {
    const x = { label: "Samples", column: "samples" };
    return { x, y: sampleMean(spec), where: `$L$ = ${count(result.size)}`, source: "" };
  }
  const clusters = spec.r === 0 && spec.ensemble === "percolating";
  return {
    x: clusters ? { label: "$N$_{pc}", column: "n_pc" } : { label: "Walks", column: "walks" },
    y: { ...SQUARE_DISPLACEMENT, log: false },
    where: `$T$ = ${number(result.walk_time)}`,
    source: clusters ? " (Figs. 2, 3)" : "",
  };
}

/** @type {Maker} */
export function convergence({ spec, result, series }) {
  const { x, y, where, source } = runningMean(spec, result);
  /** @type {SeriesRow[][]} */
  const sets = Array.from({ length: spec.sets }, () => []);
  for (const row of series) sets[row.set - 1].push(row);
  /** @type {Trace[]} */
  const curves = sets.map((rows, i) => ({
    label: `Set ${i + 1}`,
    kind: "curve",
    colour: i,
    points: pointsOf(rows, x, y),
  }));
  const mean = reference(
    level(curves[0].points, result[y.column]),
    `Mean, ${estimateOf(result, y.column)}`,
  );
  return {
    id: "convergence",
    title: "Convergence",
    caption: `Each set’s running mean at ${where}, with a band of one standard error${source}.`,
    x,
    y,
    traces: [...curves, mean],
    converges: true,
  };
}

/**
 * A trace for each axis of an image. One that was begun again after a restart counts once.
 * @param {SeriesRow[]} series
 * @param {(row: SeriesRow) => number} height
 */
function byAxis(series, height) {
  return [0, 1, 2].map((axis) => {
    const rows = series.filter((row) => row.axis === axis && height(row) > 0);
    const points = new Map(
      rows.map((row) => [row.iteration, { x: row.iteration, y: height(row) }]),
    );
    return { ...measured([...points.values()], `Axis ${axis}`, axis), joined: true };
  });
}

/** @type {Maker} */
export function iterations({ series }) {
  return {
    id: "iterations",
    title: "Convergence",
    caption: "The conductivity after each iteration of the solver, which takes one axis at a time.",
    x: ITERATION,
    y: { label: "$σ$", column: "conductivity" },
    traces: byAxis(series, (row) => row.conductivity),
  };
}

/** @type {Maker} */
export function errorBound({ spec, series }) {
  const traces = byAxis(
    series,
    (row) => row.conductivity && row.conductivity_error / row.conductivity,
  );
  const points = traces.flatMap((trace) => trace.points);
  return {
    id: "bound",
    title: "Error bound",
    caption: "The most that the solver can have left. It may stay high until near an axis’s end.",
    x: ITERATION,
    y: { label: "Relative error", column: "relative_bound", log: true },
    traces: [
      ...traces,
      reference(level(points, spec.target_error), `Target, ${number(spec.target_error)}`),
    ],
  };
}
