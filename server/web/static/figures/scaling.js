// How a result depends on length, and the exponent that it tends to. Pure functions.

import { estimateOf } from "../base/format.js";
import { exponentSymbols } from "../parts/describe.js";
import { publishedExponents } from "./paper.js";
import { fitted, level, measured, pointsOf, reference, sampleMean, totalError } from "./traces.js";

/** @type {Axis} */
const INVERSE_LENGTH = { label: "1/$L$", column: "inverse_length" };

/**
 * Where each method keeps its local exponent, and what length goes with it.
 * @param {Spec} spec
 * @param {Estimates[]} rows
 */
function localExponents(spec, rows) {
  if (spec.method === "solve") {
    return {
      key: spec.limit === "superconductor" ? "s_over_nu" : "t_over_nu",
      columns: ["local_exponent", "fitted_exponent"],
      rows: rows.map((row) => ({ ...row, inverse_length: 1 / row.size })),
      label: "Samples",
      about: "from about $L$/2 to $L$",
    };
  }
  return {
    key: "d_w",
    columns: ["d_w", "fitted_d_w"],
    rows: rows
      .filter((row) => row.fitted_d_w != null)
      .map((row) => ({ ...row, inverse_length: row.mean_r2 ** -0.5 })),
    label: "Walks",
    about: "over the decade of time before ⟨$R$²⟩ = $L$²",
  };
}

/** @type {Maker} */
export function extrapolation({ spec, result, rows: all }) {
  const { key, columns, rows, label, about } = localExponents(spec, all);
  const symbol = exponentSymbols(spec)[key];
  const [y, fit] = columns.map((column) => ({ label: `Local ${symbol}`, column }));
  const points = pointsOf(rows, INVERSE_LENGTH, y);
  const scaling = result.exponents?.scaling;
  const limit = scaling ? [{ x: 0, y: scaling[key], error: totalError(scaling, key) }] : [];
  const curve = [
    ...pointsOf(rows, INVERSE_LENGTH, fit),
    ...limit.map(({ x, y: at }) => ({ x, y: at })),
  ];
  const published = publishedExponents(spec)?.values[key] ?? "";
  const extrapolated = scaling
    ? " The fit has corrections to scaling; the bar at 1/$L$ = 0 holds both errors."
    : "";
  return {
    id: "extrapolation",
    title: "Extrapolation",
    caption: `Each point is the exponent ${about}.${extrapolated}`,
    x: INVERSE_LENGTH,
    y,
    traces: [
      measured(points, label),
      fitted(curve, "Fit"),
      { ...measured(limit, `${symbol} = ${estimateOf(scaling, key)}`, 1), key: "limit" },
      reference(
        level([{ x: 0, y: 0 }, ...points], parseFloat(published)),
        `Paper’s ${spec.dimension}D, ${published}`,
      ),
    ],
  };
}

/** @type {Maker} */
export function sizeDependence({ spec, result, rows }) {
  const x = { label: "$L$", column: "size", log: true };
  const y = { ...sampleMean(spec), log: result.exponents !== null };
  return {
    id: "sizes",
    title: "Dependence on size",
    caption: "The mean over samples and axes. The sizes are independent of each other.",
    x,
    y,
    traces: [measured(rows.length > 1 ? pointsOf(rows, x, y) : [], "Samples")],
  };
}
