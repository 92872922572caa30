// The figures of one job, after the paper's Figs. 2 to 8. Pure functions of the API's replies; a
// figure that does not apply to the job comes out with no points, and is not shown.

import { estimateOf, number } from "../base/format.js";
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

/** @typedef {(data: {spec: Spec, result: Result, series: SeriesRow[], times: Estimates[]}) => Figure} Maker */

/** @type {Axis} */
const DISPLACEMENT = { label: "⟨$R$⟩", column: "mean_r", log: true };

/** @type {Maker} */
function convergence({ spec, result, series }) {
  const clusters = spec.r === 0 && spec.ensemble === "percolating";
  const x = clusters ? { label: "$N$_{pc}", column: "n_pc" } : { label: "Walks", column: "walks" };
  const y = { ...SQUARE_DISPLACEMENT, log: false };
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
    level(curves[0].points, result.mean_r2),
    `Mean, ${estimateOf(result, "mean_r2")}`,
  );
  const source = clusters ? " (Figs. 2, 3)" : "";
  return {
    id: "convergence",
    title: "Convergence",
    caption: `Each set’s running mean at $T$ = ${number(result.walk_time)}, with a band of one standard error${source}.`,
    x,
    y,
    traces: [...curves, mean],
    converges: true,
  };
}

/** @type {Maker} */
function displacement({ spec, result, times }) {
  const points = pointsOf(times, TIME, SQUARE_DISPLACEMENT);
  const slope = result.exponents?.slope;
  const fit = powerLaw(points, 2 / slope?.d_w);
  const diffusive = result.conductivity !== null;
  return {
    id: "displacement",
    title: "Mean square displacement",
    caption: fit.length
      ? `The line has the slope of the last decade, 2/${walkDimension(spec)} (Fig. 4).`
      : "The same walks give every time, so the points are correlated.",
    x: TIME,
    y: SQUARE_DISPLACEMENT,
    traces: [
      measured(points),
      fitted(fit, `${walkDimension(spec)} = ${estimateOf(slope, "d_w")}`),
      reference(powerLaw(points, diffusive ? 1 : null), "Normal diffusion, slope 1"),
    ],
  };
}

/** @type {Maker} */
function localDimension({ spec, result, times }) {
  const y = { label: "Local $d$_{w}", column: "d_w" };
  const points = result.exponents || result.conductivity !== null ? pointsOf(times, TIME, y) : [];
  const published = publishedExponents(spec)?.values.d_w ?? "";
  const guide = result.exponents
    ? reference(level(points, parseFloat(published)), `Published, ${published}`)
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
function conductivity({ result, times }) {
  const column = "conductivity";
  const y = result.axes ? { label: "$σ$", column } : { label: "$σ$/$σ$_{1}", column, log: true };
  const axes = result.axes
    ?.filter(({ percolates }) => percolates)
    .map(({ axis }) =>
      measured(
        pointsOf(times, TIME, { ...y, column: `conductivity_${axis}` }),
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
    traces: axes ?? [measured(pointsOf(times, TIME, y))],
  };
}

/** @type {Maker} */
function visitedSites({ result, times }) {
  const y = { label: "⟨$S$⟩", column: "mean_sites", log: true };
  const points = pointsOf(times, DISPLACEMENT, y);
  const paper = result.exponents?.paper;
  const fit = powerLaw(points, paper?.visited_dimension);
  const line = fit.length
    ? " The line, through $T$/10 and $T$, has slope $D$_{s} (Figs. 5 and 6)."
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
function percolatingFraction({ result, times }) {
  const y = { label: "$p$′", column: "percolating_fraction", log: true };
  const points = result.n_fc > 0 ? pointsOf(times, DISPLACEMENT, y) : [];
  const paper = result.exponents?.paper;
  const fit = powerLaw(points, paper?.beta_over_nu && -paper.beta_over_nu);
  const line = fit.length ? " The line has slope −$β$/$ν$ (Figs. 7 and 8)." : "";
  return {
    id: "fraction",
    title: "Percolating fraction",
    caption: `The share of the medium in clusters not yet found to be finite.${line}`,
    x: DISPLACEMENT,
    y,
    traces: [measured(points), fitted(fit, `$β$/$ν$ = ${estimateOf(paper, "beta_over_nu")}`)],
  };
}

/**
 * @param {Job} job
 * @param {SeriesRow[]} series
 * @param {Estimates[]} times
 */
export function jobFigures({ spec, result }, series, times) {
  if (!result) return [];
  const makers = result.axes
    ? [conductivity, convergence]
    : [convergence, conductivity, displacement, localDimension, visitedSites, percolatingFraction];
  return makers.map((make) => make({ spec, result, series, times }));
}
