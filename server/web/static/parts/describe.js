// Jobs, studies and images in words: what was asked. Pure functions.

import { count, number, percent } from "../base/format.js";
import { literal } from "../base/notation.js";

/** @type {Record<string, string>} */
const SYMBOLS = { r: "$r$", p: "$p$", walk_time: "$T$", dimension: "$d$", size: "$L$" };

/** A line that names more phases than this would not be read. */
const MOST_PHASES = 6;

/**
 * A spec's field in notation.
 * @param {string} field
 */
export function fieldSymbol(field) {
  return SYMBOLS[field] ?? field.replace(/^phases\.(.*)/, "$$σ$$ of phase $1").replaceAll("_", " ");
}

/**
 * @param {unknown} value of a spec's field
 * @returns {string}
 */
export function fieldValue(value) {
  if (Array.isArray(value)) {
    return `[${value.map((item) => (Array.isArray(item) ? item.join(":") : fieldValue(item))).join(", ")}]`;
  }
  if (typeof value === "object") return JSON.stringify(value);
  return typeof value === "number" && value < 1e13 ? number(value, 9) : String(value);
}

/** @param {Spec} spec */
export function kindOf({ method, phases }) {
  if (method !== "solve") return "walk";
  return phases ? "solved image" : "solved lattice";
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
 * @param {Spec} spec
 * @param {number} most
 */
export function describePhases({ phases = {} }, most = MOST_PHASES) {
  const all = Object.entries(phases).map(([key, sigma]) =>
    sigma === "outside" ? `${key} is outside` : `$σ$ = ${fieldValue(sigma)} for ${key}`,
  );
  return [...all.slice(0, most), ...(all.length > most ? [`${all.length - most} more`] : [])].join(
    ", ",
  );
}

/** @param {number | number[]} size */
function sides(size) {
  const all = [size].flat();
  return `$L$ = ${all[0]}${all.length > 1 ? ` to ${all.at(-1)}` : ""}`;
}

/**
 * A spec in a line of notation. A study's spec lacks the field that it varies.
 * @param {Work} work
 */
export function describe({ spec, medium_name }) {
  const parts = [
    medium_name ? literal(medium_name) : system(spec),
    describePhases(spec),
    spec.crop && `crop ${fieldValue(spec.crop)}`,
    spec.cylinder && "in a cylinder",
    spec.boundary && `${spec.boundary} boundary`,
    spec.p != null && `$p$ = ${spec.p === "critical" ? "$p$_{c}" : fieldValue(spec.p)}`,
    spec.limit === "superconductor"
      ? "superconductors"
      : spec.r != null && `$r$ = ${fieldValue(spec.r)}`,
    spec.method === "solve" && "solved",
    spec.size && sides(spec.size),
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

/** @type {Record<Collection, string>} */
export const SINGULAR = { jobs: "job", studies: "study" };

/**
 * @param {number} amount
 * @param {Collection} collection
 */
export function counted(amount, collection) {
  return `${count(amount)} ${amount === 1 ? SINGULAR[collection] : collection}`;
}

/**
 * The walk dimension's symbol for a spec's ensemble.
 * @param {Spec} spec
 */
export function walkDimension(spec) {
  return spec.ensemble === "all" ? "$d$_{w}^{†}" : "$d$_{w}*";
}

/**
 * Every exponent's symbol, by its name in a result.
 * @param {Spec} spec
 * @returns {Record<string, string>}
 */
export function exponentSymbols(spec) {
  return {
    t_over_nu: "$t$/$ν$",
    t: "$t$",
    s_over_nu: "$s$/$ν$",
    s: "$s$",
    d_w: walkDimension(spec),
    d_s: "$d$_{s}",
    visited_dimension: "$D$_{s}",
    beta_over_nu: "$β$/$ν$ from ⟨$R$⟩",
    beta_over_nu_r2: "$β$/$ν$ from ⟨$R$²⟩",
  };
}

/** @param {Medium} medium */
export function imageTitle({ name, id }) {
  return name || `Image ${id.slice(0, 8)}`;
}

/** @param {Medium} medium */
export function describeImage({ shape, spacing, type, value_count }) {
  const proportions = spacing ? ` of sides ${spacing.map((side) => number(side)).join(" : ")}` : "";
  return `${shape.join(" × ")} voxels${proportions} · ${type} · ${value_count} value${value_count > 1 ? "s" : ""}`;
}
