// Which figures a job has. One that does not apply comes out with no points, and is not shown.

import { kindOf } from "../parts/describe.js";
import { convergence, errorBound, iterations } from "./convergence.js";
import { extrapolation, sizeDependence } from "./scaling.js";
import {
  conductivity,
  displacement,
  localDimension,
  percolatingFraction,
  visitedSites,
} from "./walks.js";

/**
 * @param {Spec} spec
 * @returns {Maker[]}
 */
function makers(spec) {
  if (kindOf(spec) === "solved image") return [iterations, errorBound];
  if (kindOf(spec) === "solved lattice") return [extrapolation, sizeDependence, convergence];
  if (spec.medium) return [conductivity, convergence];
  return [
    convergence,
    conductivity,
    displacement,
    extrapolation,
    localDimension,
    visitedSites,
    percolatingFraction,
  ];
}

/**
 * @param {Job} job
 * @param {Estimates[]} rows its times or its sizes
 * @param {SeriesRow[]} series
 */
export function jobFigures({ spec, result }, rows, series = []) {
  return result ? makers(spec).map((make) => make({ spec, result, series, rows })) : [];
}
