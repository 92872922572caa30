// The figures of a study: its jobs' curves together, after the paper's Fig. 1, and its fits. Pure
// functions of the API's replies.

import { estimateOf, number } from "../base/format.js";
import { fieldSymbol, fieldValue, variedField } from "../parts/describe.js";
import { overlay } from "./overlay.js";
import { publishedThreshold } from "./paper.js";
import { resultFigures } from "./results.js";
import { fitted, measured, powerLaw, reference } from "./traces.js";

/** @typedef {import("./overlay.js").Member} Member */

/** @type {Record<string, string>} */
const NOTATION = {
  "p - p_c": "$p$ − $p$_{c}",
  "p_c - p": "$p$_{c} − $p$",
  conductivity: "$σ$",
  "conductivity / r": "$σ$/$r$",
  resistivity: "⟨1/$σ$⟩",
  mean_r2: "⟨$R$²⟩",
};

/** @param {Fit} fit */
export function exponentSymbol({ name }) {
  return name === "exponent" ? "Exponent" : `$${name}$`;
}

/**
 * Adds Fig. 1's straight lines: ⟨R²⟩ = 2d t σ/⟨σ⟩ (Eqs. 3 and 4), with the conjectured σ = r^u.
 * @param {Figure} figure
 * @param {Member[]} members
 * @param {number} u
 * @returns {Figure}
 */
function withConjecturedLines(figure, members, u) {
  const traces = figure.traces.flatMap((trace) => {
    const spec = members.find(({ job }) => job.id === trace.job)?.job.spec ?? {};
    const [p, { r, dimension }] = [publishedThreshold(spec), spec];
    if (!p || !r) return [trace];
    const line = powerLaw(trace.points, 1, {
      x: 1,
      y: (2 * dimension * r ** u) / (p + (1 - p) * r),
    });
    const label = `${trace.label} if $u$ = ${number(u)}`;
    return [trace, { ...reference(line, label), key: label, colour: trace.colour }];
  });
  const caption = `Late points would lie on the dashed lines if $σ$ = $r$^{${number(u)}}, as the paper conjectures (Fig. 1).`;
  return traces.length > figure.traces.length ? { ...figure, traces, caption } : figure;
}

/**
 * @param {Study} study
 * @param {Member[]} members
 * @returns {Figure[]}
 */
function together(study, members) {
  const jobs = study.table.length;
  const which =
    members.length < jobs ? ` ${members.length} of the ${jobs} jobs, evenly spread.` : "";
  const u = variedField(study) === "r" && study.conjectures?.u;
  return overlay(members)
    .filter(({ id }) => /^(displacement|extrapolation)/.test(id))
    .map((figure) =>
      u && figure.id === "displacement" ? withConjecturedLines(figure, members, u) : figure,
    )
    .map((figure) => ({ ...figure, caption: figure.caption + which }));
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
 * The varied field, or for crops their size.
 * @param {Study} study
 * @returns {import("./results.js").Across}
 */
function varied(study) {
  const field = variedField(study);
  const column = field === "crop" ? "voxels" : field;
  return {
    label: fieldSymbol(column),
    column,
    values: study.table.map((row) => row[column]),
    names: study.vary[field].map(fieldValue),
  };
}

/**
 * @param {Study} study
 * @param {Job[]} jobs in the order of its table
 * @param {Member[]} members those whose curves are shown
 */
export function studyFigures(study, jobs, members) {
  const { fits } = study;
  // A fit's logarithms leave out zeros, and the points on the threshold's other side.
  const measuredJobs = jobs.filter(({ result }) => result).length;
  const allFitted = fits.some(({ points }) => points.length >= measuredJobs);
  return [
    ...together(study, members),
    ...fits.map(powerLawFit),
    ...(allFitted ? [] : resultFigures(jobs, varied(study))),
  ];
}
