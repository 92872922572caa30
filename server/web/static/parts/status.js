// How far a job or study has got.

import { h } from "../base/dom.js";
import { count, duration, number } from "../base/format.js";

/** Each state's mark, so that colour is never the only sign. */
const MARKS = {
  queued: "○",
  running: "●",
  paused: "‖",
  succeeded: "✓",
  failed: "✕",
  cancelled: "–",
};

export const STATES = Object.keys(MARKS);

/** @param {{state?: State}} work */
export function isActive({ state }) {
  return state === "queued" || state === "running";
}

/** @param {{state: State}} work */
export function hasEnded(work) {
  return !isActive(work) && work.state !== "paused";
}

/** @param {State} state */
export function stateBadge(state) {
  return h(
    "span",
    { class: `badge ${state}` },
    h("span", { "aria-hidden": "true" }, MARKS[state]),
    state,
  );
}

/**
 * @param {Job | StudySummary} work
 * @param {string} amount
 * @param {string | false} remark
 */
function meter(work, amount, remark) {
  const { done, total } = work.progress;
  return h(
    "div",
    { class: "meter" },
    !hasEnded(work) && h("progress", { value: done, max: total || 1, "aria-label": "Progress" }),
    h("div", {}, h("span", {}, amount), " ", h("span", {}, remark)),
  );
}

/** @param {Job} job */
export function jobProgress(job) {
  const { done, total, stage, walk_time, eta_seconds } = job.progress;
  if (stage > 0 && !hasEnded(job)) {
    return meter(job, `Finding a walk time: trying ${number(walk_time, 3)}`, false);
  }
  const about = job.spec.target_error ? "about " : "";
  const goal = job.state === "succeeded" || !total ? "" : ` of ${about}${count(total)}`;
  const remark = job.state === "running" && eta_seconds !== null && `${duration(eta_seconds)} left`;
  return meter(job, `${count(done)}${goal} ${job.spec.medium ? "walks" : "clusters"}`, remark);
}

/** @param {StudySummary} study */
export function studyProgress(study) {
  return meter(study, `${study.progress.done} of ${study.progress.total} jobs ended`, false);
}
