// The figures of any jobs together, named by what sets them apart. Pure functions.

import { literal, plain } from "../base/notation.js";
import { fieldSymbol, fieldValue, titleOf } from "../parts/describe.js";
import { overlay } from "./overlay.js";
import { resultFigures } from "./results.js";

/** What says how long a job runs, or what it is called, and not what it measures. */
const INCIDENTAL = "name seed priority executor clusters target_error bias_limit sets laps fields";

/**
 * The fields in which the jobs differ, with each job's value. A phase counts as a field.
 * @param {Job[]} jobs
 */
function differences(jobs) {
  /** @type {Spec[]} */
  const specs = jobs.map(({ spec: { phases = {}, ...rest } }) => ({
    ...rest,
    ...Object.fromEntries(Object.entries(phases).map(([key, sigma]) => [`phases.${key}`, sigma])),
  }));
  return [...new Set(specs.flatMap(Object.keys))]
    .filter((field) => !INCIDENTAL.split(" ").includes(field))
    .map((field) => ({ field, values: specs.map((spec) => spec[field]) }))
    .filter(({ values }) => new Set(values.map((value) => JSON.stringify(value))).size > 1);
}

/** @param {unknown[]} values */
function tellApart(values) {
  return (
    values.every((value) => value != null) && new Set(values.map(fieldValue)).size === values.length
  );
}

/**
 * Their names if those tell them apart; else the one field that does; else their places.
 * @param {Job[]} jobs
 */
export function labelsOf(jobs) {
  const titles = jobs.map((job) => literal(titleOf(job).replace(/(?<=^.{50}).{2,}/su, "…")));
  if (tellApart(titles) && jobs.every(({ name }) => name)) return titles;
  const telling = differences(jobs).find(
    ({ field, values }) => field !== "medium" && tellApart(values),
  );
  if (!telling) return tellApart(titles) ? titles : titles.map((title, i) => `${i + 1}. ${title}`);
  return telling.values.map((value) => `${fieldSymbol(telling.field)} = ${fieldValue(value)}`);
}

/**
 * @param {Job[]} jobs
 * @param {Estimates[][]} rows each one's times or sizes
 */
export function comparisonFigures(jobs, rows) {
  const labels = labelsOf(jobs);
  const names = labels.map(plain);
  const [sole, other] = differences(jobs);
  const across =
    sole && !other
      ? { label: fieldSymbol(sole.field), column: sole.field, values: sole.values, names }
      : { label: "Job", column: "job", values: names, names };
  return [
    ...overlay(jobs.map((job, i) => ({ job, rows: rows[i], label: labels[i] }))),
    ...resultFigures(jobs, across),
  ];
}
