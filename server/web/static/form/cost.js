// What the request in the form would cost, asked of the daemon whenever the typing rests.

import { post, Problem } from "../base/api.js";
import { h, refresh } from "../base/dom.js";
import { bytes, duration, number } from "../base/format.js";
import { afterTyping, poll } from "../base/poll.js";
import { aboutDaemon } from "../base/session.js";
import { callout, readouts } from "../parts/layout.js";

/**
 * One figure, unless the daemon has a reason to give only a range or a bound.
 * @param {Cost} cost
 */
function cpuTime({ cpu_seconds, cpu_seconds_low: low, cpu_seconds_high: high, note }) {
  if (high === null) return low < 1 ? "not known" : `at least ${duration(low)}`;
  if (!note) return `${cpu_seconds < 1 ? "" : "about "}${duration(cpu_seconds)}`;
  if (low >= 1) return `${duration(low)} to ${duration(high)}`;
  return `${high < 1 ? "" : "up to "}${duration(high)}`;
}

/** @param {Cost} cost */
function verdict(cost) {
  const refusal = `It allows a job ${number(aboutDaemon()?.limits.cpu_hours)}\u00a0h of CPU time.`;
  return [
    readouts([
      { label: "CPU time, on one core", value: cpuTime(cost) },
      { label: "Memory", value: bytes(cost.memory_bytes) },
    ]),
    cost.note && h("p", { class: "note" }, cost.note),
    cost.exceeds_limit && callout("bad", "This server would refuse to run it.", refusal),
    cost.advice && callout("caution", "Advice.", cost.advice),
  ];
}

/**
 * @param {AbortSignal} signal
 * @param {(refused: boolean) => void} onVerdict
 */
export function costPanel(signal, onVerdict) {
  const element = h("div", { id: "cost", role: "status" });
  let asked = "";
  let latest = new AbortController();

  /** @param {object} body */
  async function ask(body) {
    const current = AbortSignal.any([signal, latest.signal]);
    try {
      await poll(current, async () => {
        /** @type {Cost} */
        const cost = await post("v1/estimates", body, { signal: current });
        refresh(element, verdict(cost));
        onVerdict(cost.exceeds_limit);
        return null;
      });
    } catch (error) {
      if (current.aborted) return;
      if (!(error instanceof Problem)) throw error;
      // A new image's form starts with no phases, and the daemon would say how to write their JSON.
      const why = error.field?.endsWith("phases")
        ? "each value needs a conductivity."
        : error.message;
      refresh(element, h("p", { class: "note" }, `No estimate yet: ${why}`));
    }
    if (!current.aborted) element.ariaBusy = null;
  }

  const askSoon = afterTyping(signal, ask);
  return {
    element,
    /** @param {object} body of the submission */
    show(body) {
      const request = JSON.stringify({ ...body, name: null });
      if (request === asked) return;
      asked = request;
      latest.abort();
      latest = new AbortController();
      element.ariaBusy = "true";
      onVerdict(false);
      askSoon(body);
    },
  };
}
