// The list of jobs, with its filters.

import { h } from "../base/dom.js";
import { typeset } from "../base/notation.js";
import { maySubmit } from "../base/session.js";
import { jobActions } from "../parts/actions.js";
import { headlines } from "../parts/describe.js";
import { nameCell, ownerCell } from "../parts/identity.js";
import { emptyState, pageHeading, place } from "../parts/layout.js";
import { liveList } from "../parts/list.js";
import { jobProgress, stateBadge, STATES } from "../parts/status.js";

/** @param {Job} job */
function resultCell(job) {
  if (job.error) return h("small", { class: "problem clamped", title: job.error }, job.error);
  const shown = headlines(job).slice(0, job.result?.axes?.length ?? 1);
  const warnings = job.result?.warnings.map(({ message }) => message) ?? [];
  const alert = `⚠ ${warnings.length} warning${warnings.length > 1 ? "s" : ""}`;
  return [
    ...shown.map(({ symbol, value }) => h("div", {}, typeset(symbol), ` = ${value}`)),
    warnings.length > 0 && h("small", { class: "caution", title: warnings.join("\n") }, alert),
  ];
}

/** @param {URLSearchParams} query */
function filterForm(query) {
  const options = STATES.map((state) =>
    h("option", { selected: query.get("state") === state }, state),
  );
  /** @param {string} name @param {string} placeholder */
  const input = (name, placeholder) =>
    h("input", { name, placeholder, type: "search", value: query.get(name) });

  /** @param {Event} event */
  function onsubmit(event) {
    event.preventDefault();
    const chosen = [...new FormData(form)].map(([name, value]) => [name, String(value)]);
    location.hash = place("jobs", new URLSearchParams(chosen.filter(([, value]) => value)));
  }

  const form = h(
    "form",
    { class: "filters", role: "search", onsubmit },
    h(
      "label",
      {},
      "State",
      h("select", { name: "state" }, h("option", { value: "" }, "any"), options),
    ),
    h("label", {}, "Owner", input("owner", "anyone")),
    h("label", {}, "Name", input("name", "in full")),
    h("button", {}, "Filter"),
  );
  return form;
}

/** @param {URLSearchParams} query */
function noJobs(query) {
  if (query.size > 0) {
    const all = h("a", { class: "button", href: "#/jobs" }, "Show all jobs");
    return emptyState("No jobs match", "An owner or a name must match in full.", all);
  }
  return emptyState(
    "No jobs yet",
    "Jobs appear here as they are submitted, from this page or through the API.",
    maySubmit() &&
      h("a", { class: "button primary", href: "#/new" }, "Start with the paper’s Fig. 2"),
  );
}

/** @param {Visit} visit */
export function jobsView(visit) {
  const start = maySubmit() && h("a", { class: "button primary", href: "#/new" }, "New job");
  visit.page.append(pageHeading("Jobs", start), filterForm(visit.query));
  return liveList(visit, {
    section: "jobs",
    collection: "jobs",
    filters: ["state", "owner", "name"],
    columns: {
      Name: nameCell,
      State: (/** @type {Job} */ job) => stateBadge(job.state),
      Progress: jobProgress,
      Result: resultCell,
      Owner: ownerCell,
      Actions: (job) => h("div", { class: "buttons" }, jobActions(job)),
    },
    empty: () => noJobs(visit.query),
  });
}
