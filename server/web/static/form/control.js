// The control that holds one field of a spec, with its label, hint and place for an objection.

import { h } from "../base/dom.js";
import { typeset } from "../base/notation.js";

/**
 * A number if the text is one; else the text, for the daemon to accept or refuse.
 * @param {string} text
 */
export function parseValue(text) {
  return text !== "" && Number.isFinite(Number(text)) ? Number(text) : text;
}

/**
 * As a user would type it: 1e7 rather than 10000000.
 * @param {unknown} value
 * @returns {string}
 */
export function typedForm(value) {
  if (Array.isArray(value)) return value.map(typedForm).join(", ");
  if (typeof value !== "number") return String(value ?? "");
  const short = value.toExponential().replace("+", "");
  return short.length + 1 < String(value).length ? short : String(value);
}

/** @param {string} name */
export function problemLine(name) {
  return h("small", { id: `${name}-problem`, class: "problem", role: "alert" });
}

/**
 * @param {import("./fields.js").Field} field
 * @param {unknown} value
 */
export function createControl(field, value) {
  const { name, label, choices, blank, hint, form } = field;
  const common = { name, id: `field-${name}`, "aria-describedby": `${name}-problem` };
  const text = typedForm(value);
  const input = choices
    ? h(
        "select",
        common,
        choices.map((choice) => h("option", { selected: choice === value }, choice)),
      )
    : h("input", {
        ...common,
        value: text === blank && !form ? "" : text,
        placeholder: blank,
        autocomplete: "off",
        spellcheck: "false",
      });
  const problem = problemLine(name);
  const element = h(
    "div",
    { class: `field ${name}` },
    h("label", { for: input.id }, typeset(label)),
    input,
    hint && h("small", {}, typeset(hint)),
    problem,
  );

  /** The value, or undefined to leave the daemon its default. */
  function read() {
    const typed = input.value.trim();
    if (typed === "" || typed === choices?.[0]) return undefined;
    if (form === "list")
      return typed
        .split(/[\s,;]+/)
        .filter(Boolean)
        .map(parseValue);
    return form === "text" ? typed : parseValue(typed);
  }

  return { field, element, input, problem, read };
}
