// A live, paged list of jobs, studies or images. The address holds the filters and the trail of
// cursors, so any page can be shared, and has a way back.

import { get } from "../base/api.js";
import { h, refresh } from "../base/dom.js";
import { BRISK, IDLE, poll } from "../base/poll.js";
import { filtersOf } from "./filters.js";
import { place } from "./layout.js";
import { isActive } from "./status.js";

/** @typedef {import("../base/dom.js").Child} Child */

const PAGE_SIZE = 25;

/**
 * What acts on many rows. Both call `redraw` when they have changed the selection.
 * @template Item
 * @typedef {object} Tools
 * @property {(item: Item, redraw: () => void) => Child} cell starts each row
 * @property {(items: Item[], isPaged: boolean, redraw: () => void) => Child} bar
 */

/**
 * @param {string} section
 * @param {URLSearchParams} query
 * @param {string | null} next
 */
function pager(section, query, next) {
  const trail = query.getAll("after");
  /** @param {string} label @param {string[]} cursors */
  function link(label, cursors) {
    const target = new URLSearchParams(query);
    target.delete("after");
    for (const cursor of cursors) target.append("after", cursor);
    return h("a", { class: "button", href: place(section, target) }, label);
  }
  return (
    (trail.length > 0 || next !== null) &&
    h(
      "div",
      { class: "pager buttons" },
      trail.length > 0 && link("← Newer", trail.slice(0, -1)),
      h("span", { class: "muted" }, `Page ${trail.length + 1}`),
      next !== null && link("Older →", [...trail, next]),
    )
  );
}

/**
 * Adds the list to the page, and keeps it up to date.
 * @template {{id: string, state?: State}} Item
 * @param {Visit} visit
 * @param {object} list
 * @param {string} list.section in the dashboard's addresses
 * @param {string} list.collection in the API's
 * @param {Tools<Item>} [list.tools]
 * @param {(items: Item[], signal: AbortSignal) => Promise<void>} [list.prepare] fetches what else the rows need
 * @param {Record<string, (item: Item) => Child>} list.columns
 * @param {() => HTMLElement} list.empty
 */
export function liveList(
  { page, query, signal },
  { section, collection, tools, prepare, columns, empty },
) {
  const holder = h("div");
  page.append(holder);

  /** @type {Item[]} */
  let items = [];
  /** @type {string | null} */
  let next = null;

  function table() {
    const all = tools
      ? { Select: (/** @type {Item} */ item) => tools.cell(item, redraw), ...columns }
      : columns;
    const cells = Object.entries(all).map(([title, cell]) => ({
      title,
      cell,
      class: title.toLowerCase(),
    }));
    const head = cells.map((column) =>
      h("th", { scope: "col", class: column.class }, column.title),
    );
    const rows = items.map((item) =>
      h(
        "tr",
        { "data-key": item.id },
        cells.map((column) => h("td", { class: column.class }, column.cell(item))),
      ),
    );
    return h(
      "table",
      { class: "list panel", "data-key": "list" },
      h("thead", {}, h("tr", {}, head)),
      h("tbody", {}, rows),
    );
  }

  function redraw() {
    const pages = pager(section, query, next);
    refresh(
      holder,
      tools?.bar(items, Boolean(pages), redraw),
      items.length > 0 ? table() : empty(),
      pages,
    );
  }

  return poll(signal, async () => {
    const after = query.getAll("after").at(-1);
    const reply = await get(`v1/${collection}`, {
      signal,
      query: { ...filtersOf(query), after, limit: PAGE_SIZE },
    });
    await prepare?.(reply[collection], signal);
    [items, next] = [reply[collection], reply.next];
    redraw();
    return items.some(isActive) ? BRISK : IDLE;
  });
}
