// Loads pictures, which cost the daemon real work, without ever queueing up requests for them.

import { h, refresh } from "../base/dom.js";
import { poll } from "../base/poll.js";

/**
 * Returns a function that runs `load`; called while that is under way, it runs it once more after.
 * @param {HTMLElement} caption where a failure is told
 * @param {AbortSignal} signal
 * @param {() => Promise<void>} load
 */
export function loader(caption, signal, load) {
  let [busy, wanted] = [false, false];
  return async () => {
    wanted = true;
    if (busy) return;
    busy = true;
    try {
      await poll(signal, async () => {
        wanted = false;
        await load();
        return wanted ? 0 : null;
      });
    } catch (error) {
      refresh(caption, h("span", { class: "problem" }, /** @type {Error} */ (error).message));
    }
    busy = false;
  };
}
