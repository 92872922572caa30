// The form that narrows a list of jobs or studies as the user types. The address holds what it says.

import { h } from "../base/dom.js";
import { afterTyping, pollNow } from "../base/poll.js";
import { emptyState, place } from "./layout.js";
import { STATES } from "./status.js";

/** The form has no field for `name`, a match in full, but an address may hold it. */
const FILTERS = ["search", "state", "owner", "name"];

/**
 * The filters of an address, as the API's parameters.
 * @param {URLSearchParams} query
 */
export function filtersOf(query) {
  return Object.fromEntries([...query].filter(([name]) => FILTERS.includes(name)));
}

/**
 * What to say of an empty list, if its address narrows it.
 * @param {Collection} collection
 * @param {URLSearchParams} query
 */
export function noMatches(collection, query) {
  if (query.size === 0) return null;
  const all = h("a", { class: "button", href: place(collection) }, `Show all ${collection}`);
  const advice = "Any part of a name will do, but an owner must match in full.";
  return emptyState(`No ${collection} match`, advice, all);
}

/**
 * It changes the visit's query in place, for the list's next poll, and so keeps the focus.
 * @param {string} section
 * @param {Visit} visit
 */
export function filterForm(section, { query, signal }) {
  const options = STATES.map((state) =>
    h("option", { selected: query.get("state") === state }, state),
  );
  /** @param {string} name @param {string} placeholder @param {string | null} value */
  const input = (name, placeholder, value) =>
    h("input", { name, placeholder, value, type: "search", autocomplete: "off" });

  function apply() {
    for (const name of ["after", ...FILTERS]) query.delete(name);
    for (const [name, value] of new FormData(form)) {
      const text = String(value).trim();
      if (text) query.set(name, text);
    }
    history.replaceState(null, "", place(section, query));
    pollNow();
  }

  const applySoon = afterTyping(signal, apply);
  const form = h(
    "form",
    { class: "filters", role: "search", oninput: applySoon, onchange: applySoon },
    h("label", {}, "Name", input("search", "any part", query.get("search") ?? query.get("name"))),
    h(
      "label",
      {},
      "State",
      h("select", { name: "state" }, h("option", { value: "" }, "any"), options),
    ),
    h("label", {}, "Owner", input("owner", "anyone", query.get("owner"))),
  );
  return form;
}
