// The record that goes into every download, by which it can be traced and repeated.

import { imageOf } from "./media.js";

/**
 * @param {Job} job
 * @returns {Source}
 */
export function jobSource({ id, spec, engine }) {
  return { id, seed: spec.seed, ...engine, image: imageOf(spec)?.name ?? null, spec };
}

/**
 * @param {Study} study
 * @param {Job[]} jobs which may have run under several releases, or on several images
 * @returns {Source}
 */
export function studySource({ id, name, spec, vary }, jobs) {
  const sources = jobs.map(jobSource);
  /** @param {keyof Source} key */
  const all = (key) => [...new Set(sources.map((source) => source[key]))].join(", ");
  return {
    id,
    seed: spec.seed,
    version: all("version"),
    stream: Number(all("stream")) || all("stream"),
    image: all("image") || null,
    spec: { name, spec, vary },
  };
}
