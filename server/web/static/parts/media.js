// The images that the jobs on a page measured, if they still exist. Each is asked for once a visit.

import { find } from "../base/api.js";

/** @type {Map<string | undefined, Medium | null>} */
const known = new Map();

export function forgetImages() {
  known.clear();
}

/**
 * @param {{spec: Spec}[]} works
 * @param {AbortSignal} signal
 */
export async function lookUpImages(works, signal) {
  for (const { medium } of works.map(({ spec }) => spec)) {
    if (!medium || known.has(medium)) continue;
    known.set(medium, await find(`v1/media/${medium}`, { signal }));
  }
}

/**
 * Null if it has been deleted; undefined for a spec without one.
 * @param {Spec} spec
 */
export function imageOf({ medium }) {
  return known.get(medium);
}
