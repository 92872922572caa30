// The bar above a list of jobs or studies, and its rows' checkboxes: what can be done to many at
// once. Each button counts only those of the selection on which it can succeed.

import { get } from "../base/api.js";
import { button, h } from "../base/dom.js";
import { downloadFrom } from "../base/download.js";
import { count } from "../base/format.js";
import { complain } from "../base/notice.js";
import { mayChange, maySubmit } from "../base/session.js";
import { MOST_CURVES } from "../plot/palette.js";
import { mayCancel, mayDelete } from "./actions.js";
import { actOnAll, deleteOld } from "./bulk.js";
import { titleOf } from "./describe.js";
import { filtersOf } from "./filters.js";
import { place } from "./layout.js";
import { deselect, isSelected, select, selected } from "./selection.js";

/** The API's largest page. */
const MOST_ROWS = 1000;

/** @typedef {Job | StudySummary} Row */

/**
 * @param {Collection} collection
 * @param {Row[]} works
 */
function selectionActions(collection, works) {
  /** @param {"cancel" | "delete"} action @param {string} verb @param {Row[]} fit */
  const offer = (action, verb, fit) =>
    fit.length > 0 &&
    button(
      `${verb} ${count(fit.length)}…`,
      () => actOnAll(collection, action, fit).catch(complain),
      {
        "data-key": action,
      },
    );
  const compare = place("compare", { jobs: works.map(({ id }) => id).join() });
  return [
    collection === "jobs" &&
      works.length <= MOST_CURVES &&
      h("a", { class: "button", href: compare, "data-key": "compare" }, "Compare…"),
    offer("cancel", "Cancel", works.filter(mayCancel)),
    offer("delete", "Delete", works.filter(mayDelete)),
  ];
}

/**
 * @param {Collection} collection
 * @param {Visit} visit
 * @returns {import("./list.js").Tools<Row>}
 */
export function listTools(collection, visit) {
  const { query, signal } = visit;
  const path = `v1/${collection}`;
  const matching = () => ({ ...filtersOf(query), limit: MOST_ROWS });
  /** Anyone may compare jobs. @param {Row} work */
  const isSelectable = (work) => collection === "jobs" || mayChange(work);
  /** @param {Row} work */
  const isTicked = (work) => isSelected(collection, work);

  /**
   * @param {Row[]} works
   * @param {string} label
   * @param {() => void} redraw
   */
  function checkbox(works, label, redraw) {
    const checked = works.every(isTicked);
    function onclick() {
      if (checked)
        deselect(
          collection,
          works.map(({ id }) => id),
        );
      else select(collection, works);
      redraw();
    }
    return h("input", { type: "checkbox", "aria-label": label, checked, onclick });
  }

  async function selectMatching() {
    const reply = await get(path, { signal, query: matching() });
    select(collection, reply[collection].filter(isSelectable));
    if (reply.next !== null) throw new Error(`Only the newest ${MOST_ROWS} are selected.`);
  }

  function listActions() {
    const save = () =>
      downloadFrom(`percwalk-${collection}.csv`, path, { ...matching(), format: "csv" });
    return [
      button("Download as CSV", save, { "data-key": "csv" }),
      maySubmit() &&
        button("Delete old…", () => deleteOld(collection, visit), { "data-key": "old" }),
    ];
  }

  return {
    cell: (work, redraw) =>
      isSelectable(work) && checkbox([work], `Select ${titleOf(work)}`, redraw),

    bar(rows, isPaged, redraw) {
      const [shown, offered] = [rows.filter(isTicked), rows.filter(isSelectable)];
      select(collection, shown);
      const works = selected(collection);
      const unseen = works.length - shown.length;
      const tally = `${count(works.length)} selected${unseen ? `, ${count(unseen)} not shown` : ""}`;
      /** @param {string} label @param {() => unknown} change */
      const link = (label, change) => button(label, change, { class: "quiet", "data-key": label });
      const choices = [
        offered.length > 0 &&
          h(
            "label",
            { "data-key": "all" },
            checkbox(offered, "Select this page", redraw),
            works.length === 0 && "Select this page",
          ),
        works.length > 0 && h("strong", { role: "status", "data-key": "tally" }, tally),
        isPaged &&
          shown.length > 0 &&
          shown.length === offered.length &&
          link("Select every page", () => selectMatching().catch(complain).then(redraw)),
        works.length > 0 &&
          link("Clear", () => {
            deselect(collection);
            redraw();
          }),
      ];
      const actions = works.length > 0 ? selectionActions(collection, works) : listActions();
      return (
        (rows.length > 0 || works.length > 0) &&
        h(
          "div",
          { class: `tools${works.length > 0 ? " engaged" : ""}`, "data-key": "tools" },
          h("div", { class: "buttons" }, choices),
          h("div", { class: "buttons" }, actions),
        )
      );
    },
  };
}
