// A modal question. It stays open, showing why, if the daemon refuses what was asked.

import { button, h } from "./dom.js";

/**
 * @param {object} question
 * @param {string} question.title
 * @param {import("./dom.js").Child} question.body
 * @param {string} question.verb the label of the button that goes ahead
 * @param {boolean} [question.grave] whether that cannot be undone
 * @param {() => Promise<unknown>} question.act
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

  const heading = h("h2", { id: "question" }, title);
  const buttons = h("div", { class: "buttons" }, back, proceed);
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog",
    { "aria-labelledby": heading.id, onclose: () => dialog.remove() },
    h("form", { onsubmit }, heading, body, problem, buttons),
  );
  document.body.append(dialog);
  dialog.showModal();
  dialog.querySelector("input")?.select();
}
