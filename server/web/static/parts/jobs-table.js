// Several jobs' results side by side, for a study or a comparison.

import { h } from "../base/dom.js";
import { ABSENT, count, estimateOf, number } from "../base/format.js";
import { resultColumns, resultRow } from "../figures/results.js";
import { numberTable } from "./layout.js";
import { stateBadge } from "./status.js";

/** @param {Job} job */
function warningCodes({ result }) {
  return result?.warnings.map(({ code }) => code.replaceAll("_", " ")).join(", ");
}

/**
 * @param {string} heading of the first column, in notation
 * @param {Job[]} jobs
 * @param {(job: Job, i: number) => import("../base/dom.js").Child} name
 */
export function jobsTable(heading, jobs, name) {
  const rows = jobs.map(resultRow);
  const efforts = Object.entries({
    walk_time: "$T$",
    walks: "Walks",
    size: "$L$",
    samples: "Samples",
  }).filter(([key, label]) => label !== heading && rows.some((row) => row[key]));
  const estimates = resultColumns(rows);
  const warned = jobs.some(warningCodes);
  const columns = [
    heading,
    "State",
    ...efforts.map(([, label]) => label),
    ...estimates.map(({ label }) => label),
  ];
  const cells = jobs.map((job, i) => [
    name(job, i),
    stateBadge(job.state),
    ...efforts.map(([key]) =>
      rows[i][key] ? (key === "walk_time" ? number : count)(rows[i][key]) : ABSENT,
    ),
    ...estimates.map(({ column }) => estimateOf(rows[i], column)),
    ...(warned ? [h("span", { class: "caution" }, warningCodes(job) || ABSENT)] : []),
  ]);
  return numberTable(warned ? [...columns, "Warnings"] : columns, cells);
}
