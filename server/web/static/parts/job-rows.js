// Fetches the table that goes with a job's result, but only when that result has moved on.

import { get } from "../base/api.js";
import { kindOf } from "./describe.js";

/**
 * Returns a function that gives a walk's `times`, or a solved lattice's `sizes`.
 * @param {AbortSignal} signal
 */
export function rowKeeper(signal) {
  /** @type {Map<string, {result: string, rows: Estimates[]}>} */
  const kept = new Map();

  /** @param {Job} job */
  return async function rowsOf(job) {
    const table = { walk: "times", "solved lattice": "sizes", "solved image": "" }[
      kindOf(job.spec)
    ];
    const result = JSON.stringify(job.result);
    let entry = kept.get(job.id);
    if (entry?.result !== result) {
      const rows = table && job.result ? await get(`v1/jobs/${job.id}/${table}`, { signal }) : [];
      entry = { result, rows };
      kept.set(job.id, entry);
    }
    return entry.rows;
  };
}
