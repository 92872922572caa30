// Jobs, studies and images in words: what was asked, and the answer in brief. Pure functions.

import { estimateOf, number, percent } from "../base/format.js";

/** @type {Record<string, string>} */
const SYMBOLS = { r: "$r$", p: "$p$", walk_time: "$T$", dimension: "$d$" };

/**
 * A spec's field in notation.
 * @param {string} field
 */
export function fieldSymbol(field) {
  return SYMBOLS[field] ?? field.replace(/^phases\.(.*)/, "$$σ$$ of $1").replaceAll("_", " ");
}

/** @param {string | number} value of a spec's field */
export function fieldValue(value) {
  return typeof value === "number" && value < 1e13 ? number(value, 9) : String(value);
}

/** @param {StudySummary} study */
export function variedField(study) {
  return Object.keys(study.vary)[0];
}

/** @param {Spec} spec */
function system(spec) {
  if (spec.phases) return "Image";
  if (spec.lattice === "sierpinski")
    return `Sierpinski array${spec.level ? `, level ${spec.level}` : ""}`;
  const lattice =
    spec.lattice === "triangular"
      ? "Triangular"
      : spec.dimension
        ? `${spec.dimension}D`
        : "Hypercubic";
  return `${lattice} ${spec.percolation ?? "lattice"}s`;
}

/**
 * A spec in a line of notation. A study's spec lacks the field that it varies.
 * @param {Spec} spec
 */
export function describe(spec) {
  const parts = [
    system(spec),
    spec.boundary && `${spec.boundary} boundary`,
    spec.p != null && `$p$ = ${spec.p === "critical" ? "$p$_{c}" : fieldValue(spec.p)}`,
    spec.r != null && `$r$ = ${fieldValue(spec.r)}`,
    spec.walk_time === "auto"
      ? "automatic $T$"
      : spec.walk_time && `$T$ = ${number(spec.walk_time)}`,
    spec.ensemble === "all" && "all clusters",
    spec.start === "equilibrium" && !spec.phases && "equilibrium start",
    spec.sets > 1 && `${spec.sets} sets`,
    spec.target_error && `to ${percent(spec.target_error)}`,
    spec.executor === "slurm" && "on Slurm",
  ];
  return parts.filter(Boolean).join(" · ");
}

/** @param {Work} work */
export function titleOf(work) {
  return work.name || `${"vary" in work ? "Study" : "Job"} ${work.id.slice(0, 8)}`;
}

/**
 * The walk dimension's symbol for a spec's ensemble.
 * @param {Spec} spec
 */
export function walkDimension(spec) {
  return spec.ensemble === "all" ? "$d$_{w}^{†}" : "$d$_{w}*";
}

/**
 * What a job was run for, the most wanted first.
 * @param {Job} job
 * @returns {{symbol: string, name: string, value: string}[]}
 */
export function headlines({ spec, result }) {
  if (!result) return [];
  if (result.axes) {
    return result.axes.map((axis) => ({
      symbol: `$σ$_{${axis.axis}}`,
      name: `Conductivity along axis ${axis.axis}`,
      value: axis.percolates ? estimateOf(axis, "conductivity") : "0 (blocked)",
    }));
  }
  /** @type {[string, string, Estimates | undefined, string][]} */
  const candidates = [
    ["$σ$/$σ$_{1}", "Conductivity", result, "conductivity"],
    [walkDimension(spec), "Walk dimension (slope)", result.exponents?.slope, "d_w"],
    ["$t$", "Conductivity exponent (slope)", result.exponents?.slope, "t"],
    ["⟨$R$²⟩", "Mean square displacement", result, "mean_r2"],
  ];
  return candidates
    .filter(([, , source, key]) => source?.[key] != null)
    .map(([symbol, name, source, key]) => ({ symbol, name, value: estimateOf(source, key) }));
}

/** @param {Medium} medium */
export function imageTitle({ name, id }) {
  return name || `Image ${id.slice(0, 8)}`;
}

/** @param {Medium} medium */
export function describeImage({ shape, type, value_count }) {
  return `${shape.join(" × ")} voxels · ${type} · ${value_count} value${value_count > 1 ? "s" : ""}`;
}
