// The record that goes into every download, by which it can be traced and repeated.

/**
 * @param {Job} job
 * @returns {Source}
 */
export function jobSource({ id, spec, engine, medium_name }) {
  return { id, seed: spec.seed, ...engine, image: medium_name, spec };
}

/**
 * @param {Study} study
 * @returns {Source}
 */
export function studySource({ id, name, spec, vary, engine, medium_name, table }) {
  const image = medium_name ?? (table.flatMap((row) => row.medium_name ?? []).join(", ") || null);
  return { id, seed: spec.seed, ...engine, image, spec: { name, spec, vary } };
}
