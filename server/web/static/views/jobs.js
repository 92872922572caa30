// The list of jobs, with its filters.

import { h } from "../base/dom.js";
import { maySubmit } from "../base/session.js";
import { jobActions } from "../parts/actions.js";
import { filterForm, JOB_FILTERS } from "../parts/filters.js";
import { nameCell, ownerCell, resultCell } from "../parts/identity.js";
import { emptyState, pageHeading } from "../parts/layout.js";
import { liveList } from "../parts/list.js";
import { lookUpImages } from "../parts/media.js";
import { jobProgress, stateBadge } from "../parts/status.js";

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
  visit.page.append(pageHeading("Jobs", start), filterForm("jobs", visit.query));
  return liveList(visit, {
    section: "jobs",
    collection: "jobs",
    filters: JOB_FILTERS,
    prepare: lookUpImages,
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
