// The form that narrows a list of jobs. The address holds what it says.

import { h } from "../base/dom.js";
import { place } from "./layout.js";
import { STATES } from "./status.js";

export const JOB_FILTERS = ["state", "owner", "name"];

/**
 * @param {string} section
 * @param {URLSearchParams} query
 */
export function filterForm(section, query) {
  const options = STATES.map((state) =>
    h("option", { selected: query.get("state") === state }, state),
  );
  /** @param {string} name @param {string} placeholder */
  const input = (name, placeholder) =>
    h("input", { name, placeholder, type: "search", value: query.get(name) });

  /** @param {Event} event */
  function onsubmit(event) {
    event.preventDefault();
    const target = new URLSearchParams(query);
    for (const name of ["after", ...JOB_FILTERS]) target.delete(name);
    for (const [name, value] of new FormData(form)) if (value) target.set(name, String(value));
    location.hash = place(section, target);
  }

  const form = h(
    "form",
    { class: "filters", role: "search", onsubmit },
    h(
      "label",
      {},
      "State",
      h("select", { name: "state" }, h("option", { value: "" }, "any"), options),
    ),
    h("label", {}, "Owner", input("owner", "anyone")),
    h("label", {}, "Name", input("name", "in full")),
    h("button", {}, "Filter"),
  );
  return form;
}
