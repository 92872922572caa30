// The figures of a study: its jobs' curves together, after the paper's Fig. 1, and its fits. Pure
// functions of the API's replies.

import { estimateOf, number } from "../base/format.js";
import { fieldSymbol, fieldValue, variedField } from "../parts/describe.js";
import { publishedThreshold } from "./paper.js";
import {
  fitted,
  measured,
  pointsOf,
  powerLaw,
  reference,
  SQUARE_DISPLACEMENT,
  TIME,
} from "./traces.js";

/** @typedef {{row: Estimates, times: Estimates[]}} Curve */

/** @type {Record<string, string>} */
const NOTATION = {
  "p - p_c": "$p$ − $p$_{c}",
  "p_c - p": "$p$_{c} − $p$",
  conductivity: "$σ$",
  "conductivity / r": "$σ$/$r$",
  mean_r2: "⟨$R$²⟩",
};

/** @param {Fit} fit */
export function exponentSymbol({ name }) {
  return name === "exponent" ? "Exponent" : `$${name}$`;
}

/**
 * Fig. 1's straight line for one r: ⟨R²⟩ = 2d t σ/⟨σ⟩ (Eqs. 3 and 4), with the conjectured σ = r^u.
 * @param {Study} study
 * @param {number} r
 * @param {Point[]} points
 */
function conjecturedLine({ spec, conjectures }, r, points) {
  const p = publishedThreshold(spec);
  if (!p || !r || !conjectures?.u) return [];
  return powerLaw(points, 1, {
    x: 1,
    y: (2 * spec.dimension * r ** conjectures.u) / (p + (1 - p) * r),
  });
}

/**
 * @param {Study} study
 * @param {Curve[]} curves
 * @returns {Figure}
 */
function together(study, curves) {
  const field = variedField(study);
  const traces = curves.flatMap(({ row, times }, colour) => {
    const label = `${fieldSymbol(field)} = ${fieldValue(row[field])}`;
    const points = pointsOf(times, TIME, SQUARE_DISPLACEMENT);
    const line = field === "r" ? conjecturedLine(study, row.r, points) : [];
    return [
      measured(points, label, colour),
      { ...reference(line, `${label}, conjectured`), follows: label, colour },
    ];
  });
  const jobs = study.table.length;
  const which =
    curves.length < jobs
      ? `${curves.length} of the ${jobs} jobs, evenly spread.`
      : "One colour for each job.";
  const lines = traces.some(({ follows, points }) => follows && points.length > 0)
    ? ` Late points would lie on the dashed lines if $σ$ = $r$^{${number(study.conjectures?.u)}}, as the paper conjectures (Fig. 1).`
    : "";
  return {
    id: "curves",
    title: "Mean square displacement",
    caption: which + lines,
    x: TIME,
    y: SQUARE_DISPLACEMENT,
    traces,
  };
}

/**
 * @param {Fit} fit
 * @returns {Figure}
 */
function powerLawFit(fit) {
  const points = fit.points.map(({ x, y, y_error }) => ({ x, y, error: y_error }));
  const line = powerLaw(points, fit.slope, { x: 1, y: fit.amplitude });
  const middle = Math.sqrt(line[0].x * line[1].x);
  const pivot = { x: middle, y: fit.amplitude * middle ** fit.slope };
  const conjecture = fit.conjecture && fit.conjecture.value * Math.sign(fit.slope * fit.exponent);
  const [x, y] = [fit.x, fit.y].map((name) => ({
    label: NOTATION[name] ?? fieldSymbol(name),
    column: name,
    log: true,
  }));
  const dashes = fit.conjecture ? " The dashed line has the paper’s conjectured slope." : "";
  return {
    id: `fit-${fit.name}`,
    title: "Power-law fit",
    caption: `Weighted by the errors, with a free amplitude.${dashes}`,
    x,
    y,
    traces: [
      measured(points, "Jobs"),
      fitted(line, `${exponentSymbol(fit)} = ${estimateOf(fit, "exponent")}`),
      reference(
        powerLaw(points, conjecture, pivot),
        `Conjectured, ${number(fit.conjecture?.value, 4)}`,
      ),
    ],
  };
}

/**
 * The estimates that a study's rows hold, the most wanted first.
 * @param {Study} study
 */
export function studyColumns({ table }) {
  const axes = [0, 1, 2].map((axis) => ({
    label: `$σ$_{${axis}}`,
    column: `conductivity_${axis}`,
  }));
  return [
    { label: "$σ$", column: "conductivity" },
    ...axes,
    { label: "$d$_{w}", column: "d_w" },
    { label: "⟨$R$²⟩", column: "mean_r2" },
  ].filter(({ column }) => table.some((row) => row[column] != null));
}

/**
 * The main estimate against the varied field, for a study that no power law describes.
 * @param {Study} study
 * @returns {Figure[]}
 */
function unfitted(study) {
  const [y] = studyColumns(study);
  if (!y) return [];
  const field = variedField(study);
  const values = study.vary[field].filter((value) => typeof value === "number");
  const least = Math.min(...values);
  const x = {
    label: fieldSymbol(field),
    column: field,
    log: least > 0 && Math.max(...values) >= 100 * least,
  };
  const traces = [measured(pointsOf(study.table, x, y), "Jobs")];
  return [{ id: "results", title: "Results", caption: "One point for each job.", x, y, traces }];
}

/**
 * @param {Study} study
 * @param {Curve[]} curves
 */
export function studyFigures(study, curves) {
  return [
    together(study, curves),
    ...(study.fits.length > 0 ? study.fits.map(powerLawFit) : unfitted(study)),
  ];
}
