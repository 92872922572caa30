// Several jobs' results, a point for each, against what sets them apart. Pure functions.

import { measured, pointsOf, totalError } from "./traces.js";

/**
 * What a job can be run for, the most wanted first. Those `byAxis` have a column for each axis of
 * an image.
 */
const QUANTITIES = [
  { column: "t_over_nu", label: "$t$/$ν$", title: "Exponent" },
  { column: "s_over_nu", label: "$s$/$ν$", title: "Exponent" },
  { column: "conductivity", label: "$σ$", title: "Conductivity", byAxis: true },
  { column: "tortuosity", label: "$τ$", title: "Tortuosity", byAxis: true },
  { column: "resistivity", label: "⟨1/$σ$⟩", title: "Resistivity" },
  { column: "d_w", label: "$d$_{w}", title: "Walk dimension" },
  { column: "mean_r2", label: "⟨$R$²⟩", title: "Mean square displacement" },
];

/**
 * A job's result as one flat row, with the best exponents that it has.
 * @param {Job} job
 * @returns {Estimates}
 */
export function resultRow({ id, result }) {
  if (!result) return { job: id };
  const { axes, exponents, walk_time, walks } = result;
  if (!axes) return { ...result, ...(exponents?.scaling ?? exponents?.slope), job: id };
  const columns = axes.flatMap((axis) =>
    ["conductivity", "tortuosity"].flatMap((name) => [
      [`${name}_${axis.axis}`, axis[name]],
      [`${name}_${axis.axis}_error`, axis[`${name}_error`]],
    ]),
  );
  return { ...Object.fromEntries(columns), walk_time, walks, job: id };
}

/**
 * The columns that hold a quantity in any of the rows.
 * @param {(typeof QUANTITIES)[number]} quantity
 * @param {Estimates[]} rows
 * @returns {(Axis & {axis?: number})[]}
 */
function columnsOf({ column, label, byAxis }, rows) {
  const axes = (byAxis ? [0, 1, 2] : []).map((axis) => ({
    label: `${label}_{${axis}}`,
    column: `${column}_${axis}`,
    axis,
  }));
  return [{ label, column }, ...axes].filter((one) => rows.some((row) => row[one.column] != null));
}

/** @param {Estimates[]} rows */
export function resultColumns(rows) {
  return QUANTITIES.flatMap((quantity) => columnsOf(quantity, rows));
}

/** @param {number[]} values */
function spansDecades(values) {
  const positive = values.filter((value) => value > 0);
  return positive.length > 1 && Math.max(...positive) >= 100 * Math.min(...positive);
}

/**
 * @typedef {object} Across what the jobs are plotted against
 * @property {string} label in notation
 * @property {string} column
 * @property {unknown[]} values one for each job
 * @property {string[]} names to stand for them, unless all are numbers
 */

/**
 * A figure for the main result of each kind of job, and for tortuosity.
 * @param {Job[]} jobs
 * @param {Across} across
 * @returns {Figure[]}
 */
export function resultFigures(jobs, { label, column, values, names }) {
  const numeric = values.every((value) => typeof value === "number" || value === null);
  const places = numeric ? /** @type {number[]} */ (values) : values.map((_, i) => i + 1);
  const x = numeric ? { label, column, log: spansDecades(places) } : { label, column, names };
  const rows = jobs.map(resultRow);
  const main = rows.map((row) => QUANTITIES.find((one) => columnsOf(one, [row]).length > 0));
  const shown = QUANTITIES.filter((one) => one.column === "tortuosity" || main.includes(one));
  return shown.map((quantity) => {
    const columns = columnsOf(quantity, rows);
    const traces = columns.map(({ column: name, axis }) => {
      const placed = rows.map((row, i) => ({
        x: places[i],
        y: row[name],
        y_error: totalError(row, name),
        job: row.job,
      }));
      const points = pointsOf(placed, { label, column: "x" }, { label, column: "y" });
      return measured(
        points,
        axis === undefined ? "Jobs" : `Axis ${axis}`,
        axis ?? (columns.length > 1 ? 3 : 0),
      );
    });
    const heights = traces.flatMap(({ points }) => points.map(({ y }) => y));
    const both = rows.some((row) => row[`${quantity.column}_systematic`]);
    return {
      id: `results-${quantity.column}`,
      title: quantity.title,
      caption: `One point for each job${both ? ", with a bar that holds both errors" : ""}.`,
      x,
      y: { ...quantity, log: spansDecades(heights) && !heights.includes(0) },
      traces,
    };
  });
}
