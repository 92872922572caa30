// The jobs and studies that the user has ticked. They stay ticked through polls, searches and
// pages, until they have been dealt with.

/** @type {Record<Collection, Map<string, Job | StudySummary>>} each as it was last seen */
const ticked = { jobs: new Map(), studies: new Map() };

/** @param {Collection} collection */
export function selected(collection) {
  return [...ticked[collection].values()];
}

/**
 * @param {Collection} collection
 * @param {{id: string}} work
 */
export function isSelected(collection, { id }) {
  return ticked[collection].has(id);
}

/**
 * @param {Collection} collection
 * @param {(Job | StudySummary)[]} works
 */
export function select(collection, works) {
  for (const work of works) ticked[collection].set(work.id, work);
}

/**
 * @param {Collection} collection
 * @param {string[]} ids all, if left out
 */
export function deselect(collection, ids = [...ticked[collection].keys()]) {
  for (const id of ids) ticked[collection].delete(id);
}
