// A paragraph that says how a job's numbers were made, to start a paper's methods from.

import { copyButton } from "../base/clipboard.js";
import { h } from "../base/dom.js";
import { count, estimateOf, number } from "../base/format.js";
import { literal, typeset } from "../base/notation.js";
import { describePhases, exponentSymbols, fieldValue, kindOf } from "./describe.js";
import { headlines } from "./headlines.js";
import { note } from "./layout.js";

/** @typedef {(spec: Spec, result: Result) => (string | false | null | undefined)[]} Sentences */

const CITATION =
  "C. DeW. Van Siclen, “Conductivity exponents at the percolation threshold” (2021).";

/** @param {string[]} items */
function listed(items) {
  return new Intl.ListFormat("en-GB").format(items);
}

/** @type {Sentences} */
function lattice({ lattice: kind, level, dimension, percolation, p, r, limit }) {
  if (kind === "sierpinski") return [`The medium was the Sierpinski array of level ${level}.`];
  const regular = ["linear", "square", "simple cubic"][dimension - 1] ?? `${dimension}D hypercubic`;
  const rest = limit === "superconductor" ? "superconducting, and the rest of conductivity 1" : "";
  return [
    `The medium was ${percolation} percolation on the ${kind === "triangular" ? kind : regular} lattice,`,
    `with a fraction $p$ = ${p === "critical" ? "$p$_{c}" : fieldValue(p)} of the ${percolation}s`,
    r > 0
      ? `of conductivity $σ$_{1}, and the rest of $σ$_{2} = ${fieldValue(r)} $σ$_{1}.`
      : `${rest || "conducting, and the rest insulating"}.`,
  ];
}

/**
 * @param {Job} job
 * @param {Result} result
 */
function image({ spec, medium_name }, { shape }) {
  const { crop, cylinder, spacing, boundary } = spec;
  const details = [
    crop && `cropped to ${fieldValue(crop)}`,
    shape && `${shape.join(" × ")} voxels`,
    spacing && `of sides ${spacing.map(fieldValue).join(" : ")}`,
    cylinder && `inside a cylinder along axis ${cylinder.axis}`,
  ].filter(Boolean);
  return [
    `The medium was the image ${[literal(medium_name ?? `${spec.medium}`), ...details].join(", ")},`,
    `with ${boundary} boundaries. By voxel value, ${describePhases(spec, Infinity)}.`,
    "Voxels that share a face were joined by the harmonic mean of their conductivities.",
  ];
}

/** @type {Sentences} */
function walks(spec, result) {
  if (!result.walks)
    return ["No path crosses it, so the Walker Diffusion Method [1] needed no walks."];
  const time = `$T$ = ${number(result.walk_time)}`;
  const clusters = spec.r === 0 && ` over ${spec.ensemble} clusters`;
  return [
    `By the Walker Diffusion Method [1], we averaged ${count(result.walks)} walks`,
    spec.medium
      ? `of ${spec.laps > 1 ? `${spec.laps} times ` : ""}${time}, started in proportion to $σ$.`
      : `of time ${time}${clusters || ""}, each in an unbounded medium of its own.`,
    result.conductivity !== null &&
      "The conductivity follows from the slope of the mean square displacement from $T$/2 to $T$.",
  ];
}

/** @type {Sentences} */
function samples(spec, result) {
  const sizes = [spec.size].flat();
  const [smallest, largest] = [count(sizes[0]), count(result.size)];
  return [
    "We solved Kirchhoff’s equations, the long-time limit of the Walker Diffusion Method [1], on",
    sizes.length > 1
      ? `periodic samples of ${sizes.length} sizes from $L$ = ${smallest} to ${largest}, with ${count(result.samples)} of the largest.`
      : `${count(result.samples)} periodic samples of side $L$ = ${largest}.`,
  ];
}

/** @type {Sentences} */
function iterations(spec) {
  return [
    "We solved Kirchhoff’s equations, the long-time limit of the Walker Diffusion Method [1], by",
    `conjugate gradients with multigrid, aiming at a relative error of ${number(spec.target_error)}.`,
  ];
}

/** @param {Job} job */
function findings(job) {
  const { scaling, slope } = job.result?.exponents ?? {};
  const exponents = Object.entries(exponentSymbols(job.spec))
    .filter(([key]) => scaling?.[key] != null)
    .map(([key, symbol]) => `${symbol} = ${estimateOf(scaling, key)}`);
  if (scaling) {
    return [
      `A power law with corrections to scaling gave ${listed(exponents)}.`,
      "The first bracket is one standard error, and the second the systematic error of the fit.",
    ];
  }
  const values = headlines(job).map(({ symbol, value }) => `${symbol} = ${value}`);
  return [
    `${slope ? "The last decade of time" : "This"} gave ${listed(values)}.`,
    kindOf(job.spec) === "solved image"
      ? "Brackets bound the solver’s error, and leave out that of the voxels."
      : "Brackets hold one standard error.",
  ];
}

/** @param {Job} job */
export function methodsPanel(job) {
  const { spec, result, engine, state } = job;
  if (!result) return null;
  const kind = kindOf(spec);
  const work = { walk: walks, "solved lattice": samples, "solved image": iterations }[kind];
  const seed = kind === "solved image" ? "" : `, seed ${spec.seed}`;
  const sentences = [
    ...(spec.medium ? image(job, result) : lattice(spec, result)),
    ...work(spec, result),
    ...findings(job),
    `We used percwalk ${engine.version} (stream ${engine.stream}${seed}).`,
  ];
  const text = h(
    "div",
    { id: "methods" },
    h("p", {}, typeset(sentences.filter(Boolean).join(" "))),
    h("p", {}, `[1] ${CITATION}`),
  );
  const copy = copyButton("The paragraph", () => document.getElementById(text.id));
  return h(
    "section",
    { class: "panel methods", "data-key": "Methods" },
    h("header", {}, h("h2", {}, "Methods"), copy),
    text,
    note(
      state !== "succeeded" && "The job has not finished, so these are its numbers so far.",
      result.warnings.length > 0 && "Heed the job’s warnings before you quote it.",
    ),
  );
}
