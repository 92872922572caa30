// The button that copies an element's text.

import { button } from "./dom.js";
import { announce } from "./notice.js";

/**
 * @param {string} subject such as "The command"
 * @param {() => Element | null} find
 */
export function copyButton(subject, find) {
  async function copy() {
    const element = find();
    if (!element) return;
    getSelection()?.selectAllChildren(element);
    // Unlike the clipboard's own interface, this keeps subscripts, and works over plain HTTP.
    if (document.execCommand("copy")) announce("good", `${subject} is copied.`);
    else announce("caution", `${subject} is selected: copy it with the keyboard.`);
  }
  return button("Copy", copy, { class: "quiet" });
}
