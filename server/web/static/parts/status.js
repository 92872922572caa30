// How far a job or study has got.

import { h } from "../base/dom.js";
import { count, duration, number } from "../base/format.js";
import { kindOf } from "./describe.js";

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
function outlook({ state, progress: { waiting_for, eta_seconds } }) {
  if (waiting_for) return `waiting for ${waiting_for}`;
  return state === "running" && eta_seconds !== null && `${duration(eta_seconds)} left`;
}

/** @param {Job} job */
export function jobProgress(job) {
  const { done, total, stage, walk_time } = job.progress;
  if (stage > 0 && !hasEnded(job)) {
    const amount = `Finding a walk time: trying ${number(walk_time, 3)}`;
    return meter(job, amount, outlook(job));
  }
  const kind = kindOf(job.spec);
  const about = job.spec.target_error && kind !== "solved image" ? "about " : "";
  const goal = job.state === "succeeded" || !total ? "" : ` of ${about}${count(total)}`;
  const unit = {
    walk: job.spec.medium ? "walks" : "clusters",
    "solved lattice": "samples",
    "solved image": total === 1 ? "axis" : "axes",
  }[kind];
  return meter(job, `${count(done)}${goal} ${unit}`, outlook(job));
}

/** @param {StudySummary} study */
export function studyProgress(study) {
  return meter(study, `${study.progress.done} of ${study.progress.total} jobs ended`, false);
}
