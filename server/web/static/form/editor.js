// The fields of a request together: which of them apply, what they say, and which one is to blame.

import { h, refresh } from "../base/dom.js";
import { plain } from "../base/notation.js";
import { createControl } from "./control.js";
import { IMAGE_FIELDS, LATTICE_FIELDS } from "./fields.js";
import { fitsSolver } from "./method.js";
import { phasesEditor } from "./phases.js";
import { FORMS, several } from "./values.js";

const TOO_LARGE = { hint: "Too large to solve in this server’s memory" };

/**
 * The two controls that turn a job into a study.
 * @param {Draft["vary"]} vary
 * @param {import("./fields.js").Field[]} fields
 */
function studyControls(vary, fields) {
  const [[start, values] = ["", null]] = Object.entries(vary ?? {});
  /** @param {string} varied */
  const formOf = (varied) =>
    several(fields.find(({ name }) => name === varied)?.form ?? FORMS.value);
  const field = createControl({ name: "varied", label: "For a study, vary", choices: [] }, null);
  const list = createControl(
    { name: "vary", label: "Over the values", form: formOf(start) },
    values,
  );
  let chosen = start;
  field.input.oninput = field.input.onchange = () => (chosen = field.input.value);
  return {
    list,
    element: h("div", { class: "fields study" }, field.element, list.element),
    varied: () => field.input.value,
    values: () => list.read(formOf(field.input.value)) ?? [],
    /** @param {string[][]} offers the name and the label of each field that can be varied */
    offer(offers) {
      const options = [["", "nothing"], ...offers];
      refresh(
        field.input,
        options.map(([value, label]) => h("option", { value }, label)),
      );
      field.input.value = options.some(([value]) => value === chosen) ? chosen : "";
      list.element.hidden = field.input.value === "";
      const example = { crop: ":50, :50; :100, :100", method: "walk, solve", size: "16, 32" }[
        chosen
      ];
      list.word({ hint: `One job for each, such as ${example ?? "0.1, 0.01"}` });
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
  const study = studyControls(start.vary, [...layout.usual, ...layout.rare]);
  const open = rare.some((control) => control.read() !== undefined);
  const more = h("details", { open }, h("summary", {}, "More options"), grid(rare));
  const [name, method] = usual;
  // An image is solved if it fits, until the user, or the job that is run again, says otherwise.
  let isMethodOpen = !start.spec.method;
  method.input.oninput = method.input.onchange = () => (isMethodOpen = false);

  /** What the controls say, whether they apply or not. */
  function typed() {
    const values = controls.map((control) => [control.field.name, control.read()]);
    return { ...Object.fromEntries(values), medium: medium?.id, phases: phases?.read() };
  }

  /** @returns {Draft} */
  function read() {
    const varied = study.varied();
    const given = controls
      .filter(({ element }) => !element.hidden)
      .map((control) => [control.field.name, control.read()]);
    const spec = { medium: medium?.id, phases: phases?.read(), ...Object.fromEntries(given) };
    return varied ? { spec, vary: { [varied]: study.values() } } : { spec };
  }

  /**
   * @param {import("./fields.js").Field} field
   * @param {Spec} spec
   */
  function applies(field, spec) {
    const eitherMethod = !field.method || study.varied() === "method";
    return (
      (eitherMethod || field.method === (spec.method ?? "walk")) && field.applies?.(spec) !== false
    );
  }

  /** Shows the fields that apply, given the rest. */
  function update() {
    const fits = !medium || fitsSolver(medium, typed());
    if (medium && isMethodOpen) method.input.value = fits ? "solve" : "walk";
    const spec = typed();
    const offers = controls
      .filter(
        ({ field }) => (!field.fixed && applies(field, spec)) || field.name in (start.vary ?? {}),
      )
      .map(({ field }) => [field.name, plain(field.label).replace("_1", "₁").replace("_2", "₂")]);
    study.offer([
      ...(phases?.keys() ?? []).map((key) => [`phases.${key}`, `σ of ${key}`]),
      ...offers,
    ]);
    for (const { field, element, word } of controls) {
      element.hidden = field.name === study.varied() || !applies(field, spec);
      word(spec.method === "solve" ? field.solving : {});
    }
    if (!fits) method.word(TOO_LARGE);
    phases?.update(study.varied());
  }

  /**
   * Shows an objection at its field, or clears it. False if the form has no such field.
   * @param {import("../base/api.js").Problem | null} objection
   */
  function blame(objection) {
    const [blamed] = (objection?.field ?? "").replace(/^spec\./, "").split(".");
    const targets = [...controls, study.list, ...(phases ? [phases] : [])];
    const wanted = blamed && blamed === study.varied() ? "vary" : blamed;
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
  return { element: whole, name: name.input, preview: phases?.preview, read, update, blame };
}
