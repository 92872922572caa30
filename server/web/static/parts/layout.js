// The pieces of page that views share: headings, panels, tables, readouts.

import { h } from "../base/dom.js";
import { typeset } from "../base/notation.js";

/** @typedef {import("../base/dom.js").Child} Child */

/** @param {string} title for the browser's tab and history */
export function entitle(title) {
  document.title = `${title} · percwalk`;
}

/**
 * @param {string} title
 * @param {Child[]} controls
 */
export function pageHeading(title, ...controls) {
  entitle(title);
  return h(
    "div",
    { class: "heading" },
    h("h1", {}, title),
    h("div", { class: "buttons" }, ...controls),
  );
}

/**
 * @param {string} title
 * @param {string} advice
 * @param {Child[]} controls
 */
export function emptyState(title, advice, ...controls) {
  return h("div", { class: "panel empty" }, h("h2", {}, title), h("p", {}, advice), ...controls);
}

/**
 * @param {string} title
 * @param {Child[]} content
 */
export function panel(title, ...content) {
  return h(
    "section",
    { class: "panel", "data-key": title },
    h("header", {}, h("h2", {}, title)),
    ...content,
  );
}

/**
 * Small print under a panel's content, if there is any to give.
 * @param {unknown[]} sentences in notation; what is not text is left out
 */
export function note(...sentences) {
  const text = sentences.filter((sentence) => typeof sentence === "string").join(" ");
  return text !== "" && h("p", { class: "note" }, typeset(text));
}

/**
 * @param {"caution" | "bad"} tone
 * @param {string} lead
 * @param {string} message
 */
export function callout(tone, lead, message) {
  return h("p", { class: `callout ${tone}` }, h("strong", {}, lead), " ", message);
}

/**
 * The large figures at the top of a page.
 * @param {{label: string, value: string}[]} items with labels in notation
 */
export function readouts(items) {
  const tiles = items.map(({ label, value }) =>
    h("div", {}, h("dt", {}, typeset(label)), h("dd", {}, value)),
  );
  return tiles.length > 0 && h("dl", { class: "readouts" }, tiles);
}

/**
 * A table of numbers whose rows are named by their first cell. It scrolls if it is too wide, but on
 * a phone each row becomes a card, whose cells show their own labels.
 * @param {string[]} columns in notation; none for no heading
 * @param {Child[][]} rows
 */
export function numberTable(columns, rows) {
  const head = columns.map((column) => h("th", { scope: "col" }, typeset(column)));
  /** @param {number} i */
  const label = (i) => columns[i] && h("small", { class: "label" }, typeset(columns[i]));
  const body = rows.map(([name, ...cells]) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, label(0), name),
      cells.map((cell, i) => h("td", {}, label(i + 1), cell)),
    ),
  );
  const table = h(
    "table",
    { class: "numbers" },
    head.length > 0 && h("thead", {}, h("tr", {}, head)),
    h("tbody", {}, body),
  );
  return h("div", { class: "scroller" }, table);
}

/**
 * An address within the dashboard.
 * @param {string} path
 * @param {Record<string, string> | URLSearchParams} [query]
 */
export function place(path, query) {
  const search = String(new URLSearchParams(query)).replaceAll("%2C", ",");
  return `#/${path}${search && `?${search}`}`;
}
