// The buttons that change a job or a study: only those that can succeed, for this user, now.

import { post, request } from "../base/api.js";
import { ask } from "../base/dialog.js";
import { button, h } from "../base/dom.js";
import { count } from "../base/format.js";
import { announce } from "../base/notice.js";
import { pollNow } from "../base/poll.js";
import { mayChange, maySubmit } from "../base/session.js";
import { kindOf, titleOf } from "./describe.js";
import { place } from "./layout.js";
import { imageOf } from "./media.js";
import { hasEnded } from "./status.js";

/** @typedef {"jobs" | "studies"} Collection */

const WORDING = {
  jobs: { noun: "job", lost: "Its results are removed for good." },
  studies: { noun: "study", lost: "Its jobs and their results are removed for good." },
};

/** @param {Job} job */
function pauseOrResume(job) {
  const paused = job.state === "paused";
  return button(paused ? "Resume" : "Pause", () =>
    post(`v1/jobs/${job.id}/${paused ? "resume" : "pause"}`).then(pollNow, (error) =>
      announce("bad", error.message),
    ),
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
function cancel(collection, work) {
  return button("Cancel", () =>
    ask({
      title: `Cancel “${titleOf(work)}”?`,
      body: h("p", {}, "The results so far are kept."),
      verb: `Cancel the ${WORDING[collection].noun}`,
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
    if (location.hash.includes(`/${work.id}`)) location.replace(place(collection));
    else pollNow();
  }
  const { noun, lost } = WORDING[collection];
  const question = {
    title: `Delete “${titleOf(work)}”?`,
    verb: `Delete the ${noun}`,
    grave: true,
    act,
  };
  return button("Delete", () => ask({ ...question, body: h("p", {}, lost) }));
}

/**
 * @param {Collection} collection
 * @param {Work} work
 */
function commonActions(collection, work) {
  const again = place("new", { [WORDING[collection].noun]: work.id });
  const inStudy = "study" in work && work.study !== null;
  return [
    maySubmit() &&
      imageOf(work.spec) !== null &&
      h("a", { class: "button", href: again, title: "Run again with changes" }, "Run again…"),
    mayChange(work) &&
      (hasEnded(work) ? !inStudy && remove(collection, work) : cancel(collection, work)),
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
