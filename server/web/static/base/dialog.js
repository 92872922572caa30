// Modal questions and reports. A question stays open, showing why, if the daemon refuses it.

import { button, h } from "./dom.js";

/**
 * @param {string} title
 * @param {(event: Event) => unknown} onsubmit
 * @param {import("./dom.js").Child[]} content
 */
function openDialog(title, onsubmit, ...content) {
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog",
    { "aria-label": title, onclose: () => dialog.remove() },
    h("form", { method: "dialog", onsubmit }, h("h2", {}, title), ...content),
  );
  document.body.append(dialog);
  dialog.showModal();
  dialog.querySelector("input")?.select();
  return dialog;
}

/**
 * @param {string} title
 * @param {import("./dom.js").Child} body
 */
export function tell(title, body) {
  openDialog(title, () => {}, body, h("div", { class: "buttons" }, h("button", {}, "Close")));
}

/**
 * @param {object} question
 * @param {string} question.title
 * @param {import("./dom.js").Child} question.body
 * @param {string} question.verb the label of the button that goes ahead
 * @param {boolean} [question.grave] whether that cannot be undone
 * @param {() => Promise<unknown>} question.act
 * @returns {(label: string | null) => void} relabels that button or, given null, disables it
 */
export function ask({ title, body, verb, grave, act }) {
  const problem = h("p", { class: "problem", role: "alert" });
  const proceed = h("button", { class: grave ? "grave" : "primary" }, verb);
  const back = button("Go back", () => dialog.close());

  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    proceed.disabled = true;
    try {
      await act();
      dialog.close();
    } catch (error) {
      problem.textContent = /** @type {Error} */ (error).message;
      proceed.disabled = false;
    }
  }

  const buttons = h("div", { class: "buttons" }, back, proceed);
  const dialog = openDialog(title, onsubmit, body, problem, buttons);
  return (label) => {
    proceed.textContent = label ?? verb;
    proceed.disabled = label === null;
  };
}
