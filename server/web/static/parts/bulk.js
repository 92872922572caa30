// Deletes or cancels many jobs or studies at once. A dry run gives the count to confirm, and what
// the daemon refuses is reported.

import { post } from "../base/api.js";
import { ask, tell } from "../base/dialog.js";
import { h, refresh } from "../base/dom.js";
import { count, moment } from "../base/format.js";
import { announce } from "../base/notice.js";
import { afterTyping, pollNow } from "../base/poll.js";
import { isAdmin, whoAmI } from "../base/session.js";
import { counted, titleOf } from "./describe.js";
import { deselect } from "./selection.js";

const WORDING = {
  delete: { verb: "Delete", done: "deleted", effect: "The results are removed for good." },
  cancel: { verb: "Cancel", done: "cancelled", effect: "The results so far are kept." },
};

/** The longest list that a dialog spells out. */
const MOST_LINES = 8;

/** @typedef {{action: keyof WORDING, ids?: string[], ended_before?: string, owner?: string}} Order */

/** @param {import("../base/dom.js").Child[]} items */
function briefList(items) {
  const more = items.length - MOST_LINES;
  return h(
    "ul",
    {},
    items.slice(0, MOST_LINES).map((item) => h("li", {}, item)),
    more > 0 && h("li", { class: "muted" }, `and ${count(more)} more`),
  );
}

/**
 * @param {Collection} collection
 * @param {Outcome["refused"]} refused
 * @param {string} fate
 * @param {Work[]} works those whose names are known
 */
function refusals(collection, refused, fate, works) {
  const reasons = refused.map(({ id, detail }) => {
    const work = works.find((one) => one.id === id);
    return [work && titleOf(work), h("small", {}, detail)];
  });
  const lead = h("p", { class: "caution" }, `${counted(refused.length, collection)} ${fate}:`);
  return refused.length > 0 && h("div", {}, lead, briefList(reasons));
}

/**
 * @param {Collection} collection
 * @param {Order} order
 * @returns {Promise<Outcome>}
 */
function dryRun(collection, order) {
  return post(`v1/${collection}/bulk`, { ...order, dry_run: true });
}

/**
 * Unticks what is done, and what no longer exists.
 * @param {Collection} collection
 * @param {Order} order
 * @param {Work[]} works
 */
async function carryOut(collection, order, works) {
  /** @type {Outcome} */
  const {
    count: total,
    ids,
    refused,
  } = await post(`v1/${collection}/bulk`, order, { patient: true });
  deselect(collection, [...ids, ...gone(refused)]);
  pollNow();
  const { done } = WORDING[order.action];
  const summary = `${counted(total, collection)} ${done}`;
  if (refused.length === 0) announce("good", `${summary}.`);
  else tell(summary, refusals(collection, refused, `could not be ${done}`, works));
}

/** @param {Outcome["refused"]} refused */
function gone(refused) {
  return refused.filter(({ status }) => status === 404).map(({ id }) => id);
}

/**
 * @param {Collection} collection
 * @param {Order["action"]} action
 * @param {Work[]} works
 */
export async function actOnAll(collection, action, works) {
  const { verb, done, effect } = WORDING[action];
  const { ids, refused } = await dryRun(collection, { action, ids: works.map(({ id }) => id) });
  deselect(collection, gone(refused));
  pollNow();
  const obstacles = refusals(collection, refused, `cannot be ${done}`, works);
  if (ids.length === 0) return tell(`Nothing to ${action}`, obstacles);
  const deed = `${verb} ${counted(ids.length, collection)}`;
  const titles = works.filter(({ id }) => ids.includes(id)).map(titleOf);
  ask({
    title: `${deed}?`,
    body: [briefList(titles), h("p", {}, effect), obstacles],
    verb: deed,
    grave: true,
    act: () => carryOut(collection, { action, ids }, works),
  });
}

/**
 * Asks for a date, and counts what ended before it for as long as the user changes it.
 * @param {Collection} collection
 * @param {Visit} visit
 */
export function deleteOld(collection, { query, signal }) {
  const date = h("input", {
    name: "ended_before",
    type: "date",
    required: true,
    max: "9999-12-31",
  });
  const owner = h("input", {
    name: "whose",
    placeholder: "anyone",
    value: isAdmin() ? query.get("owner") : whoAmI()?.name,
    readonly: !isAdmin(),
    autocomplete: "off",
  });
  const finding = h("div", { role: "status" });
  /** @type {Order} */
  let order;

  /** @param {Order} asked */
  async function recount(asked) {
    const { count: total, refused } = await dryRun(collection, asked);
    if (asked !== order) return;
    const found = `${counted(total, collection)} ended before ${moment(String(asked.ended_before))}.`;
    refresh(
      finding,
      h("p", {}, found, " ", total > 0 && WORDING.delete.effect),
      refusals(collection, refused, "cannot be deleted", []),
    );
    offer(total > 0 ? `Delete ${counted(total, collection)}` : null);
  }

  const recountSoon = afterTyping(signal, (/** @type {Order} */ asked) =>
    recount(asked).catch((error) => {
      if (asked === order) refresh(finding, h("p", { class: "problem" }, error.message));
    }),
  );

  function oninput() {
    // The day starts by the user's clock, by which the lists show their times.
    const start = date.value ? new Date(`${date.value}T00:00`).toISOString() : undefined;
    order = { action: "delete", ended_before: start, owner: owner.value.trim() || undefined };
    offer(null);
    refresh(finding);
    if (start) recountSoon(order);
  }

  const fields = h(
    "div",
    { class: "fields", oninput },
    h("label", { class: "field" }, "Ended before", date),
    h("label", { class: "field" }, "Owner", owner),
  );
  const scope = collection === "jobs" && h("small", {}, "A study’s jobs go only with their study.");
  const offer = ask({
    title: `Delete old ${collection}`,
    body: [fields, scope, finding],
    verb: "Delete",
    grave: true,
    act: () => carryOut(collection, order, []),
  });
  oninput();
}
