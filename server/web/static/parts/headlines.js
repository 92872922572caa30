// What a job was run for, in brief. Pure functions.

import { count, estimateOf } from "../base/format.js";
import { exponentSymbols } from "./describe.js";

/** @typedef {{symbol: string, name: string, value: string}} Headline */

/**
 * @param {Spec} spec
 * @param {Result} result
 * @returns {Headline[]}
 */
function exponents(spec, { exponents: kinds }) {
  const source = kinds?.scaling ?? kinds?.slope;
  const names = {
    t_over_nu: "Exponent ratio",
    s_over_nu: "Exponent ratio",
    t: "Conductivity exponent",
    s: "Superconductivity exponent",
    d_w: "Walk dimension",
  };
  return Object.entries(names)
    .filter(([key]) => source?.[key] != null)
    .map(([key, name]) => ({
      symbol: exponentSymbols(spec)[key],
      name: `${name} ${kinds?.scaling ? "to quote" : "from the last decade"}`,
      value: estimateOf(source, key),
    }));
}

/**
 * The most wanted first.
 * @param {Job} job
 * @returns {Headline[]}
 */
export function headlines({ spec, result }) {
  if (!result) return [];
  const mark = (/** @type {Headline} */ line) => ({ ...line, value: `${line.value}, provisional` });
  return result.provisional ? estimates(spec, result).map(mark) : estimates(spec, result);
}

/**
 * @param {Spec} spec
 * @param {Result} result
 * @returns {Headline[]}
 */
function estimates(spec, result) {
  if (result.axes) {
    return result.axes
      .filter(({ conductivity }) => conductivity !== null)
      .map((axis) => ({
        symbol: `$σ$_{${axis.axis}}`,
        name: `Conductivity along axis ${axis.axis}`,
        value: axis.percolates === false ? "0 (blocked)" : estimateOf(axis, "conductivity"),
      }));
  }
  const where = result.size ? ` at $L$ = ${count(result.size)}` : "";
  const means = [
    ["$σ$/$σ$_{1}", `Conductivity${where}`, "conductivity"],
    ["⟨1/$σ$⟩", `Resistivity${where}`, "resistivity"],
    ["⟨$R$²⟩", "Mean square displacement", "mean_r2"],
  ]
    .filter(([, , key]) => result[key] != null)
    .map(([symbol, name, key]) => ({ symbol, name, value: estimateOf(result, key) }));
  return [...exponents(spec, result), ...means];
}
