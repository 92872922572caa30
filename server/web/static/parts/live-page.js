// The page of one job or one study: an overview, plots and tables, kept up to date.

import { get } from "../base/api.js";
import { h } from "../base/dom.js";
import { BRISK, IDLE, poll } from "../base/poll.js";
import { createGallery } from "../plot/gallery.js";
import { lookUpImages } from "./media.js";
import { isActive } from "./status.js";

/**
 * @typedef {object} Sections
 * @property {HTMLElement} top
 * @property {HTMLElement} plots
 * @property {HTMLElement} tables
 * @property {ReturnType<typeof createGallery>} showFigures
 */

/**
 * @param {Visit} visit
 * @param {string} subject names its downloads
 * @returns {Sections}
 */
export function layOutSections({ page, signal }, subject) {
  const top = h("div");
  const plots = h("div", { class: "gallery" });
  const tables = h("div", { class: "tables" });
  page.append(top, plots, tables);
  return { top, plots, tables, showFigures: createGallery(plots, `percwalk-${subject}`, signal) };
}

/**
 * Lays the page out, then fetches its job or study at every poll and passes it to `show`.
 * @template {Job | Study} T
 * @param {Visit} visit
 * @param {Collection} collection
 * @param {(work: T, sections: Sections) => Promise<void>} show
 */
export function livePage(visit, collection, show) {
  const { id, signal } = visit;
  const sections = layOutSections(visit, id);
  return poll(signal, async () => {
    /** @type {T} */
    const work = await get(`v1/${collection}/${id}`, { signal });
    await lookUpImages([work], signal);
    await show(work, sections);
    return isActive(work) ? BRISK : IDLE;
  });
}
