// The floating line that says how things stand with the daemon. Screen readers hear it.

import { h, landmark, refresh } from "./dom.js";

const LINGER_MS = 8000;

let timer = 0;
let away = false;

/**
 * @param {"good" | "caution" | "bad"} tone
 * @param {string} message
 * @param {boolean} lasting
 */
export function announce(tone, message, lasting = false) {
  clearTimeout(timer);
  refresh(landmark("#notice"), h("p", { class: `callout ${tone}` }, message));
  if (!lasting) timer = setTimeout(() => refresh(landmark("#notice")), LINGER_MS);
}

/** @param {Error} error of something that the user asked for */
export function complain(error) {
  if (error.name !== "AbortError") announce("bad", error.message);
}

export function daemonAway() {
  away = true;
  const message =
    "The daemon is not answering; it may be restarting. What you see may be out of date. Trying again…";
  announce("caution", message, true);
}

export function daemonRestarted() {
  away = false;
  announce("good", "The daemon has restarted. Carrying on.");
}

export function daemonAnswered() {
  if (away) announce("good", "The daemon is answering again. Carrying on.");
  away = false;
}
