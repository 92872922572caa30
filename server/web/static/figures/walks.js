// The figures of a walk's times, after the paper's Figs. 4 to 8. Pure functions.

import { estimateOf } from "../base/format.js";
import { walkDimension } from "../parts/describe.js";
import { publishedExponents } from "./paper.js";
import {
  fitted,
  level,
  measured,
  pointsOf,
  powerLaw,
  reference,
  SQUARE_DISPLACEMENT,
  TIME,
} from "./traces.js";

/** @type {Axis} */
const DISPLACEMENT = { label: "⟨$R$⟩", column: "mean_r", log: true };

/** @type {Maker} */
export function displacement({ spec, result, rows }) {
  const points = pointsOf(rows, TIME, SQUARE_DISPLACEMENT);
  const paper = result.exponents?.paper;
  const fit = powerLaw(points, 2 / paper?.d_w);
  const diffusive = result.conductivity !== null;
  return {
    id: "displacement",
    title: "Mean square displacement",
    caption: fit.length
      ? `A line is Eq. 35, of slope 2/${walkDimension(spec)} through the last point (Fig. 4).`
      : "The same walks give every time, so the points are correlated.",
    x: TIME,
    y: SQUARE_DISPLACEMENT,
    traces: [
      measured(points),
      fitted(fit, `Eq. 35, ${walkDimension(spec)} = ${estimateOf(paper, "d_w")}`),
      reference(powerLaw(points, diffusive ? 1 : null), "Normal diffusion, slope 1"),
    ],
  };
}

/** @type {Maker} */
export function localDimension({ spec, result, rows }) {
  const y = { label: "Local $d$_{w}", column: "d_w" };
  // Once there is a fit, the extrapolation shows these points.
  const applies = result.exponents ? !result.exponents.scaling : result.conductivity !== null;
  const points = applies ? pointsOf(rows, TIME, y) : [];
  const published = publishedExponents(spec)?.values.d_w ?? "";
  const guide = result.exponents
    ? reference(level(points, parseFloat(published)), `Paper’s ${spec.dimension}D, ${published}`)
    : reference(level(points, 2), "Normal diffusion, 2");
  return {
    id: "local-dw",
    title: "Local walk dimension",
    caption:
      "From the slope of ⟨$R$²⟩ just before each time. It levels off once the walks are long enough.",
    x: TIME,
    y,
    traces: [measured(points), guide],
  };
}

/** @type {Maker} */
export function conductivity({ result, rows }) {
  const column = "conductivity";
  const y = result.axes ? { label: "$σ$", column } : { label: "$σ$/$σ$_{1}", column, log: true };
  const axes = result.axes
    ?.filter(({ percolates }) => percolates)
    .map(({ axis }) =>
      measured(
        pointsOf(rows, TIME, { ...y, column: `conductivity_${axis}` }),
        `Axis ${axis}`,
        axis,
      ),
    );
  return {
    id: "conductivity",
    title: "Conductivity",
    caption: "What a job that ended at each time would report. Trust it where it has levelled off.",
    x: TIME,
    y,
    traces: axes ?? [measured(pointsOf(rows, TIME, y))],
  };
}

/** @type {Maker} */
export function visitedSites({ result, rows }) {
  const y = { label: "⟨$S$⟩", column: "mean_sites", log: true };
  const points = pointsOf(rows, DISPLACEMENT, y);
  const paper = result.exponents?.paper;
  const fit = powerLaw(points, paper?.visited_dimension);
  const line = fit.length
    ? " A line, through $T$/10 and $T$, has slope $D$_{s} (Figs. 5 and 6)."
    : "";
  return {
    id: "sites",
    title: "Visited sites",
    caption: `Distinct sites that a walk has visited.${line}`,
    x: DISPLACEMENT,
    y,
    traces: [measured(points), fitted(fit, `$D$_{s} = ${estimateOf(paper, "visited_dimension")}`)],
  };
}

/** @type {Maker} */
export function percolatingFraction({ spec, result, rows }) {
  const label = spec.percolation === "bond" ? "$f$′_{w}" : "$p$′";
  const y = { label, column: "percolating_fraction", log: true };
  const points = result.n_fc > 0 ? pointsOf(rows, DISPLACEMENT, y) : [];
  const paper = result.exponents?.paper;
  const fit = powerLaw(points, paper?.beta_over_nu && -paper.beta_over_nu);
  const line = fit.length
    ? " A line, through $T$/10 and $T$, has slope −$β$/$ν$ (Figs. 7 and 8)."
    : "";
  return {
    id: "fraction",
    title: "Percolating fraction",
    caption: `The share of the medium in clusters not yet found to be finite.${line}`,
    x: DISPLACEMENT,
    y,
    traces: [measured(points), fitted(fit, `$β$/$ν$ = ${estimateOf(paper, "beta_over_nu")}`)],
  };
}
