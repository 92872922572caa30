// Keeps a view up to date: one request at a time, none while the tab is hidden, and patiently
// through a restart of the daemon.

import { Problem } from "./api.js";
import { announce, daemonAnswered, daemonAway } from "./notice.js";

/** Milliseconds between polls of something that is changing, and of something that only might. */
export const BRISK = 1000;
export const IDLE = 5000;

const RETRY = 1500;
const TYPING = 300;

/**
 * Sleeps for a time, or until the view is left, the tab shown, or this page changes something.
 * @param {number} milliseconds
 * @param {AbortSignal} signal
 */
function rest(milliseconds, signal) {
  const over = new AbortController();
  return new Promise((wake) => {
    setTimeout(wake, milliseconds);
    signal.addEventListener("abort", wake, { signal: over.signal });
    document.addEventListener("visibilitychange", wake, { signal: over.signal });
    addEventListener("stale", wake, { signal: over.signal });
  }).finally(() => over.abort());
}

let changes = 0;

/** Makes every poll run now. */
export function pollNow() {
  changes++;
  dispatchEvent(new Event("stale"));
}

/**
 * Tells of a failure that may pass, and returns the milliseconds to wait. Throws any other.
 * @param {unknown} error
 */
function endure(error) {
  if (!(error instanceof Problem)) throw error;
  if (error.status === 0) daemonAway();
  else if (error.status >= 500) announce("caution", `The daemon says: ${error.message}`);
  else if (error.status !== 429) throw error;
  return error.status >= 500 ? IDLE : RETRY;
}

/**
 * Calls `step` until the signal aborts or `step` returns null. Rejects on any failure that
 * waiting will not mend.
 * @param {AbortSignal} signal
 * @param {() => Promise<number | null>} step returns the milliseconds until its next turn
 */
export async function poll(signal, step) {
  for (let first = true; !signal.aborted; first = false) {
    const known = changes;
    /** @type {number | null} */
    let pause = IDLE;
    try {
      if (first || !document.hidden) {
        pause = await step();
        daemonAnswered();
      }
    } catch (error) {
      pause = endure(error);
    }
    if (pause === null) return;
    if (known === changes) await rest(pause, signal);
  }
}

/**
 * Returns a function that passes its latest argument to `act` once the calls rest.
 * @template T
 * @param {AbortSignal} signal
 * @param {(value: T) => unknown} act
 * @returns {(value: T) => void}
 */
export function afterTyping(signal, act) {
  let timer = 0;
  return (value) => {
    clearTimeout(timer);
    timer = setTimeout(() => signal.aborted || act(value), TYPING);
  };
}
