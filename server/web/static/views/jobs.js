// The list of jobs, with its filters.

import { h } from "../base/dom.js";
import { maySubmit } from "../base/session.js";
import { jobActions } from "../parts/actions.js";
import { filterForm, noMatches } from "../parts/filters.js";
import { nameCell, ownerCell, resultCell } from "../parts/identity.js";
import { emptyState, pageHeading } from "../parts/layout.js";
import { liveList } from "../parts/list.js";
import { listTools } from "../parts/list-tools.js";
import { lookUpImages } from "../parts/media.js";
import { jobProgress, stateBadge } from "../parts/status.js";

function noJobs() {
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
  visit.page.append(pageHeading("Jobs", start), filterForm("jobs", visit));
  return liveList(visit, {
    section: "jobs",
    collection: "jobs",
    tools: listTools("jobs", visit),
    prepare: lookUpImages,
    columns: {
      Name: nameCell,
      State: (/** @type {Job} */ job) => stateBadge(job.state),
      Progress: jobProgress,
      Result: resultCell,
      Owner: ownerCell,
      Actions: (job) => h("div", { class: "buttons" }, jobActions(job)),
    },
    empty: () => noMatches("jobs", visit.query) ?? noJobs(),
  });
}
