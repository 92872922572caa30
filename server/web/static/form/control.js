// The control that holds one field of a spec, with its label, hint and place for an objection.

import { h, refresh } from "../base/dom.js";
import { typeset } from "../base/notation.js";
import { FORMS } from "./values.js";

/** @param {string} name */
export function problemLine(name) {
  return h("small", { id: `${name}-problem`, class: "problem", role: "alert" });
}

/**
 * @param {import("./fields.js").Field} field
 * @param {unknown} value
 */
export function createControl(field, value) {
  const { name, choices, blank, form = FORMS.value } = field;
  const common = { name, id: `field-${name}`, "aria-describedby": `${name}-problem` };
  const text = value == null ? "" : form.write(value);
  const input = choices
    ? h(
        "select",
        common,
        choices.map((choice) => h("option", { selected: choice === text }, choice)),
      )
    : h("input", {
        ...common,
        value: text === blank && !field.form ? "" : text,
        autocomplete: "off",
        spellcheck: "false",
      });
  const problem = problemLine(name);
  const [label, hint] = [h("label", { for: input.id }), h("small")];
  const element = h("div", { class: `field ${name}` }, label, input, hint, problem);

  /** @param {Partial<import("./fields.js").Field>} [changes] to its usual wording */
  function word(changes) {
    const wording = { ...field, ...changes };
    refresh(label, typeset(wording.label));
    refresh(hint, typeset(wording.hint ?? ""));
    hint.hidden = !wording.hint;
    if (input instanceof HTMLInputElement) input.placeholder = wording.blank ?? "";
  }

  /**
   * The value, or undefined to leave the daemon its default.
   * @param {import("./values.js").Form} as
   * @returns {any}
   */
  function read(as = form) {
    const typed = input.value.trim();
    return typed === "" || typed === choices?.[0] ? undefined : as.read(typed);
  }

  word();
  return { field, element, input, problem, read, word };
}
