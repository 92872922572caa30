// Any jobs on the same plots, live. The address lists them, and a list below offers more.

import { find } from "../base/api.js";
import { h, refresh } from "../base/dom.js";
import { typeset } from "../base/notation.js";
import { BRISK, IDLE, poll } from "../base/poll.js";
import { comparisonFigures, labelsOf } from "../figures/comparison.js";
import { filterForm } from "../parts/filters.js";
import { nameCell, ownerCell, resultCell } from "../parts/identity.js";
import { rowKeeper } from "../parts/job-rows.js";
import { jobsTable } from "../parts/jobs-table.js";
import { callout, emptyState, pageHeading, panel, place } from "../parts/layout.js";
import { liveList } from "../parts/list.js";
import { layOutSections } from "../parts/live-page.js";
import { jobSource } from "../parts/sources.js";
import { isActive, stateBadge } from "../parts/status.js";
import { MOST_CURVES } from "../plot/palette.js";

/** @param {URLSearchParams} query */
function chosenIds(query) {
  return [...new Set(query.get("jobs")?.split(",").filter(Boolean))].slice(0, MOST_CURVES);
}

/**
 * The link that adds a job to those compared, or takes it away.
 * @param {URLSearchParams} query
 * @param {string} id
 */
function toggleLink(query, id) {
  const ids = chosenIds(query);
  const chosen = ids.includes(id);
  const target = new URLSearchParams(query);
  target.set("jobs", (chosen ? ids.filter((other) => other !== id) : [...ids, id]).join());
  const link = { class: "button quiet", href: place("compare", target) };
  return (chosen || ids.length < MOST_CURVES) && h("a", link, chosen ? "Remove" : "Add");
}

/**
 * @param {Job[]} jobs
 * @param {URLSearchParams} query
 */
function table(jobs, query) {
  const labels = labelsOf(jobs);
  /** @param {Job} job @param {number} i */
  const name = ({ id }, i) => [
    h("a", { href: place(`jobs/${id}`) }, typeset(labels[i])),
    toggleLink(query, id),
  ];
  return jobs.length > 0 && panel("Results", jobsTable("Job", jobs, name));
}

/** @param {Visit} visit */
function showChosen(visit) {
  const { query, signal } = visit;
  const { top, tables, showFigures } = layOutSections(visit, "comparison");
  const ids = chosenIds(query);
  const rowsOf = rowKeeper(signal);
  const advice = `Add up to ${MOST_CURVES} jobs to see them on one plot. This page’s address then shares it.`;

  return poll(signal, async () => {
    /** @type {(Job | null)[]} a deleted job must not spoil an address that was shared */
    const found = await Promise.all(
      ids.map((id) => find(`v1/jobs/${encodeURIComponent(id)}`, { signal })),
    );
    const jobs = found.filter((job) => job !== null);
    const rows = await Promise.all(jobs.map(rowsOf));
    const lost = ids.filter((_, i) => !found[i]);
    refresh(
      top,
      pageHeading("Compare jobs"),
      lost.length > 0 && callout("caution", "Not found, and left out:", lost.join(", ")),
      jobs.length === 0 && emptyState("Nothing to compare yet", advice),
    );
    showFigures(comparisonFigures(jobs, rows), jobs.map(jobSource));
    refresh(tables, table(jobs, query));
    return jobs.some(isActive) ? BRISK : IDLE;
  });
}

/** @param {Visit} visit */
export function compareView(visit) {
  const { page, query } = visit;
  const chosen = showChosen(visit);
  page.append(h("h2", { class: "offer" }, "Add jobs"), filterForm("compare", visit));
  const offered = liveList(visit, {
    section: "compare",
    collection: "jobs",
    columns: {
      Name: nameCell,
      State: (/** @type {Job} */ job) => stateBadge(job.state),
      Result: resultCell,
      Owner: ownerCell,
      Actions: (job) => h("div", { class: "buttons" }, toggleLink(query, job.id)),
    },
    empty: () => h("p", { class: "muted" }, "No jobs match."),
  });
  return Promise.all([chosen, offered]);
}
