// What names a job or a study and sums it up, in a list's row and at the top of its own page.

import { h } from "../base/dom.js";
import { moment } from "../base/format.js";
import { typeset } from "../base/notation.js";
import { describe, fieldSymbol, titleOf, variedField } from "./describe.js";
import { headlines } from "./headlines.js";
import { pageHeading, place } from "./layout.js";
import { stateBadge } from "./status.js";

/** @param {Job | StudySummary} work */
function summary(work) {
  const varied = "vary" in work ? ` · varying ${fieldSymbol(variedField(work))}` : "";
  return typeset(describe(work) + varied);
}

/** @param {Job | StudySummary} work */
export function nameCell(work) {
  const href = place(`${"vary" in work ? "studies" : "jobs"}/${work.id}`);
  return [h("a", { href }, titleOf(work)), h("small", {}, summary(work))];
}

/** @param {Job} job */
export function resultCell(job) {
  const shown = headlines(job).slice(0, job.result?.axes?.length ?? 1);
  const warnings = job.result?.warnings.map(({ message }) => message) ?? [];
  const alert = `⚠ ${warnings.length} warning${warnings.length > 1 ? "s" : ""}`;
  return [
    ...shown.map(({ symbol, value }) => h("div", {}, typeset(symbol), ` = ${value}`)),
    warnings.length > 0 && h("small", { class: "caution", title: warnings.join("\n") }, alert),
    job.error && h("small", { class: "problem clamped", title: job.error }, job.error),
  ];
}

/** @param {{owner: string | null, created_at: string}} thing */
export function ownerCell({ owner, created_at }) {
  return [
    h("span", {}, owner),
    h("small", {}, h("time", { datetime: created_at }, moment(created_at))),
  ];
}

/**
 * @param {Job | StudySummary} work
 * @param {import("../base/dom.js").Child} actions
 * @param {HTMLElement} progress
 */
export function workHeading(work, actions, progress) {
  const study = "study" in work && work.study;
  return [
    pageHeading(titleOf(work), actions),
    h(
      "p",
      { class: "summary" },
      summary(work),
      study && [" · part of ", h("a", { href: place(`studies/${study}`) }, "a study")],
    ),
    h("div", { class: "status" }, stateBadge(work.state), progress),
  ];
}
