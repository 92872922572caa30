// The list of studies, with its filters.

import { h } from "../base/dom.js";
import { maySubmit } from "../base/session.js";
import { studyActions } from "../parts/actions.js";
import { filterForm, noMatches } from "../parts/filters.js";
import { nameCell, ownerCell } from "../parts/identity.js";
import { emptyState, pageHeading, place } from "../parts/layout.js";
import { liveList } from "../parts/list.js";
import { listTools } from "../parts/list-tools.js";
import { lookUpImages } from "../parts/media.js";
import { stateBadge, studyProgress } from "../parts/status.js";

/** @param {string} label */
function startLink(label) {
  return (
    maySubmit() &&
    h("a", { class: "button primary", href: place("new", { preset: "fig1" }) }, label)
  );
}

/** @param {Visit} visit */
export function studiesView(visit) {
  visit.page.append(pageHeading("Studies", startLink("New study")), filterForm("studies", visit));
  return liveList(visit, {
    section: "studies",
    collection: "studies",
    tools: listTools("studies", visit),
    prepare: lookUpImages,
    columns: {
      Name: nameCell,
      State: (/** @type {StudySummary} */ study) => stateBadge(study.state),
      Progress: studyProgress,
      Owner: ownerCell,
      Actions: (study) => h("div", { class: "buttons" }, studyActions(study)),
    },
    empty: () =>
      noMatches("studies", visit.query) ??
      emptyState(
        "No studies yet",
        "A study runs a job for each value of one field, and fits a power law to the results.",
        startLink("Start with the paper’s Fig. 1"),
      ),
  });
}
