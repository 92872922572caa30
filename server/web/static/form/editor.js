// The fields of a request together: which of them apply, what they say, and which one is to blame.

import { h, refresh } from "../base/dom.js";
import { plain } from "../base/notation.js";
import { createControl } from "./control.js";
import { IMAGE_FIELDS, LATTICE_FIELDS } from "./fields.js";
import { phasesEditor } from "./phases.js";

/**
 * The two controls that turn a job into a study.
 * @param {Draft["vary"]} vary
 */
function studyControls(vary) {
  const [[start, values] = ["", ""]] = Object.entries(vary ?? {});
  const field = createControl({ name: "varied", label: "For a study, vary", choices: [] }, null);
  const list = createControl(
    {
      name: "vary",
      label: "Over the values",
      form: "list",
      hint: "One job for each, such as 0.1, 0.01",
    },
    values,
  );
  let chosen = start;
  field.input.oninput = () => (chosen = field.input.value);
  return {
    list,
    element: h("div", { class: "fields study" }, field.element, list.element),
    varied: () => field.input.value,
    /** @param {string[][]} offers the name and the label of each field that can be varied */
    offer(offers) {
      const options = [["", "nothing"], ...offers];
      refresh(
        field.input,
        options.map(([value, label]) => h("option", { value }, label)),
      );
      field.input.value = options.some(([value]) => value === chosen) ? chosen : "";
      list.element.hidden = field.input.value === "";
    },
  };
}

/** @param {{element: HTMLElement}[]} controls */
function grid(controls) {
  return h(
    "div",
    { class: "fields" },
    controls.map(({ element }) => element),
  );
}

/**
 * @param {Draft} start
 * @param {Medium | null} medium
 * @param {AbortSignal} signal
 */
export function specEditor(start, medium, signal) {
  const layout = medium ? IMAGE_FIELDS : LATTICE_FIELDS;
  const [usual, rare] = [layout.usual, layout.rare].map((fields) =>
    fields.map((field) => createControl(field, start.spec[field.name])),
  );
  const controls = [...usual, ...rare];
  const phases = medium && phasesEditor(medium, start, signal);
  const study = studyControls(start.vary);
  const open = rare.some((control) => control.read() !== undefined);
  const more = h("details", { open }, h("summary", {}, "More options"), grid(rare));

  /** @returns {Draft} */
  function read() {
    const varied = study.varied();
    const given = controls
      .filter(({ element }) => !element.hidden)
      .map((control) => [control.field.name, control.read()]);
    const spec = { medium: medium?.id, phases: phases?.read(), ...Object.fromEntries(given) };
    return varied ? { spec, vary: { [varied]: study.list.read() ?? [] } } : { spec };
  }

  /** Shows the fields that apply, given the rest. */
  function update() {
    const offers = controls
      .filter(({ field }) => !field.fixed || field.name in (start.vary ?? {}))
      .map(({ field }) => [field.name, plain(field.label).replace("_1", "₁").replace("_2", "₂")]);
    study.offer([
      ...(phases?.keys() ?? []).map((key) => [`phases.${key}`, `σ of ${key}`]),
      ...offers,
    ]);
    const typed = Object.fromEntries(
      controls.map((control) => [control.field.name, control.read()]),
    );
    for (const { field, element } of controls) {
      element.hidden =
        field.name === study.varied() ||
        field.applies?.({ ...typed, medium: medium?.id }) === false;
    }
    phases?.update(study.varied());
  }

  /**
   * Shows an objection at its field, or clears it. False if the form has no such field.
   * @param {import("../base/api.js").Problem | null} objection
   */
  function blame(objection) {
    const [name] = (objection?.field ?? "").replace(/^spec\./, "").split(".");
    const targets = [...controls, study.list, ...(phases ? [phases] : [])];
    const wanted = name && name === study.varied() ? "vary" : name;
    const target = targets.find(({ field, element }) => field.name === wanted && !element.hidden);
    for (const { problem } of targets) problem.textContent = "";
    for (const input of whole.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
    if (!target || !objection) return false;
    target.problem.textContent = objection.message;
    target.input.ariaInvalid = "true";
    more.open ||= more.contains(target.element);
    target.input.focus();
    return true;
  }

  const whole = h("div", {}, phases?.element, grid(usual), more, study.element);
  return { element: whole, preview: phases?.preview, read, update, blame };
}
