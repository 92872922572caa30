// The buttons that change a job or a study: only those that can succeed, for this user, now.

import { post, request, send } from "../base/api.js";
import { ask } from "../base/dialog.js";
import { button, h } from "../base/dom.js";
import { count } from "../base/format.js";
import { complain } from "../base/notice.js";
import { pollNow } from "../base/poll.js";
import { mayChange, maySubmit } from "../base/session.js";
import { kindOf, SINGULAR, titleOf } from "./describe.js";
import { place } from "./layout.js";
import { imageOf } from "./media.js";
import { deselect } from "./selection.js";
import { hasEnded } from "./status.js";

const LOST = {
  jobs: "Its results are removed for good.",
  studies: "Its jobs and their results are removed for good.",
};

/** @param {Work} work */
export function mayCancel(work) {
  return mayChange(work) && !hasEnded(work);
}

/** @param {Work} work */
export function mayDelete(work) {
  const inStudy = "study" in work && work.study !== null;
  return mayChange(work) && hasEnded(work) && !inStudy;
}

/** @param {Job} job */
function pauseOrResume(job) {
  const paused = job.state === "paused";
  return button(paused ? "Resume" : "Pause", () =>
    post(`v1/jobs/${job.id}/${paused ? "resume" : "pause"}`).then(pollNow, complain),
  );
}

/**
 * The walks or samples that a job has averaged. A solved image, or a blocked one, has none.
 * @param {Job} job
 * @returns {number}
 */
function averaged({ result }) {
  return result?.samples ?? result?.walks ?? 0;
}

/** @param {Job} job */
function extend(job) {
  const now = Math.max(job.spec.clusters ?? 0, Math.ceil(averaged(job) / job.spec.sets));
  const unit = kindOf(job.spec) === "walk" ? "clusters" : "the largest samples";
  return button("Extend", () => {
    const input = h("input", {
      name: "clusters",
      value: 4 * now,
      required: true,
      autocomplete: "off",
    });
    const hint = `Now ${count(now)}. Four times as many halve the error; no work is redone.`;
    ask({
      title: `Extend “${titleOf(job)}”`,
      body: h(
        "label",
        { class: "field" },
        `New total of ${unit} per set`,
        input,
        h("small", {}, hint),
      ),
      verb: "Extend",
      act: () => post(`v1/jobs/${job.id}/extend`, { clusters: input.value.trim() }).then(pollNow),
    });
  });
}

/**
 * @param {Collection} collection
 * @param {Work} work
 */
function rename(collection, work) {
  return button("Rename", () => {
    const input = h("input", { name: "name", value: work.name, autocomplete: "off" });
    ask({
      title: `Rename “${titleOf(work)}”`,
      body: h("label", { class: "field" }, "New name", input),
      verb: "Rename",
      act: () =>
        send("PATCH", `v1/${collection}/${work.id}`, { name: input.value.trim() || null }).then(
          pollNow,
        ),
    });
  });
}

/**
 * @param {Collection} collection
 * @param {Work} work
 */
function cancel(collection, work) {
  return button("Cancel", () =>
    ask({
      title: `Cancel “${titleOf(work)}”?`,
      body: h("p", {}, "The results so far are kept."),
      verb: `Cancel the ${SINGULAR[collection]}`,
      grave: true,
      act: () => post(`v1/${collection}/${work.id}/cancel`).then(pollNow),
    }),
  );
}

/**
 * @param {Collection} collection
 * @param {Work} work
 */
function remove(collection, work) {
  async function act() {
    await request("DELETE", `v1/${collection}/${work.id}`);
    deselect(collection, [work.id]);
    if (location.hash.includes(`/${work.id}`)) location.replace(place(collection));
    else pollNow();
  }
  const question = {
    title: `Delete “${titleOf(work)}”?`,
    verb: `Delete the ${SINGULAR[collection]}`,
    grave: true,
    act,
  };
  return button("Delete", () => ask({ ...question, body: h("p", {}, LOST[collection]) }));
}

/**
 * @param {Collection} collection
 * @param {Work} work
 */
function commonActions(collection, work) {
  const again = place("new", { [SINGULAR[collection]]: work.id });
  return [
    maySubmit() &&
      imageOf(work.spec) !== null &&
      h("a", { class: "button", href: again, title: "Run again with changes" }, "Run again…"),
    mayChange(work) && rename(collection, work),
    mayCancel(work) && cancel(collection, work),
    mayDelete(work) && remove(collection, work),
  ];
}

/** @param {Job} job */
export function jobActions(job) {
  const extensible = job.state !== "failed" && averaged(job) > 0 && imageOf(job.spec) !== null;
  const own = mayChange(job)
    ? [!hasEnded(job) && pauseOrResume(job), extensible && extend(job)]
    : [];
  return [...own, ...commonActions("jobs", job)];
}

/** @param {StudySummary} study */
export function studyActions(study) {
  return commonActions("studies", study);
}
