// The dashboard's entry point: shows the view that the address names, and what went wrong if it
// cannot. Views poll until they are left, so a view's promise settles only then or on a failure.

import { Problem } from "./base/api.js";
import { h, landmark } from "./base/dom.js";
import { IDLE, poll } from "./base/poll.js";
import { forgetIdentity, greetDaemon, whoAmI } from "./base/session.js";
import { startTheme } from "./base/theme.js";
import { emptyState, entitle } from "./parts/layout.js";
import { forgetImages } from "./parts/media.js";
import { compareView } from "./views/compare.js";
import { imagesView } from "./views/images.js";
import { jobView } from "./views/job.js";
import { jobsView } from "./views/jobs.js";
import { newView } from "./views/new.js";
import { referenceView } from "./views/reference.js";
import { showAccount, signInView } from "./views/sign-in.js";
import { studiesView } from "./views/studies.js";
import { studyView } from "./views/study.js";
import { usageView } from "./views/usage.js";

/** @type {Map<string, (visit: Visit) => unknown>} */
const VIEWS = new Map(
  Object.entries({
    jobs: jobsView,
    "jobs/ID": jobView,
    studies: studiesView,
    "studies/ID": studyView,
    images: imagesView,
    compare: compareView,
    new: newView,
    usage: usageView,
    api: referenceView,
    "api/ID": referenceView,
    "sign-in": signInView,
  }),
);

let stay = new AbortController();

/**
 * @param {Visit} visit
 * @param {unknown} error
 */
function showFailure(visit, error) {
  if (error instanceof Problem && error.status === 401) {
    forgetIdentity();
    showAccount();
    return signInView(visit);
  }
  if (!(error instanceof Problem)) reportError(error);
  const title =
    error instanceof Problem && error.status === 404 ? "Not found" : "This page could not be shown";
  entitle(title);
  const detail = error instanceof Error ? error.message : String(error);
  visit.page.replaceChildren(
    emptyState(title, detail, h("a", { href: "#/jobs", class: "button" }, "All jobs")),
  );
}

async function route() {
  stay.abort();
  stay = new AbortController();
  const { signal } = stay;
  const [path, search] = location.hash.replace(/^#\/?/, "").split("?");
  const [section, id = ""] = (path || "jobs").split("/");
  const visit = {
    page: h("div"),
    id: encodeURIComponent(id),
    query: new URLSearchParams(search),
    signal,
  };

  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#/${section}` ? "page" : null;
  }
  forgetImages();
  document.querySelector("dialog")?.close();
  landmark("main").replaceChildren(visit.page);
  try {
    await poll(signal, () => greetDaemon(signal).then(() => null));
    if (signal.aborted) return;
    showAccount();
    if (!whoAmI()?.role && section !== "api") return signInView(visit);
    const view = VIEWS.get(id ? `${section}/ID` : section);
    if (!view) throw new Problem(404, "There is no such page.");
    // A restart can be too quick for any request to fail, so the daemon is asked about it.
    await Promise.all([view(visit), poll(signal, () => greetDaemon(signal).then(() => IDLE))]);
  } catch (error) {
    if (signal.aborted) return;
    stay.abort();
    showFailure(visit, error);
  }
}

startTheme(landmark("#theme"));
addEventListener("hashchange", () => {
  scrollTo(0, 0);
  landmark("main").focus({ preventScroll: true });
  route();
});
route();
