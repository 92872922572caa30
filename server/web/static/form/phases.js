// Gives each value, range or colour of an image its σ, with a slice beside it that follows the typing.

import { button, h, refresh } from "../base/dom.js";
import { percent } from "../base/format.js";
import { typeset } from "../base/notation.js";
import { shareOf } from "../base/phase-keys.js";
import { describeImage, imageTitle } from "../parts/describe.js";
import { phaseSwatch, slicePanel } from "../pictures/slice.js";
import { problemLine } from "./control.js";
import { parseSigma, typedForm } from "./values.js";

/** An image with more values than this is taken for grey levels, to be split by thresholds. */
const MOST_LABELS = 16;
const MOST_KEYS = 256;

/** @typedef {{value: number, fraction: number}} Level */

/**
 * Where the histogram best splits in two, by Otsu's method: the place of the lower class's last.
 * @param {Level[]} levels
 */
function bestSplit(levels) {
  const total = levels.reduce((sum, { fraction }) => sum + fraction, 0);
  const mean = levels.reduce((sum, { value, fraction }) => sum + value * fraction, 0) / total;
  let [share, moment, best, split] = [0, 0, 0, 0];
  levels.slice(0, -1).forEach(({ value, fraction }, i) => {
    share += fraction;
    moment += value * fraction;
    const between = (mean * share - moment) ** 2 / (share * (total - share));
    if (between > best) [best, split] = [between, i];
  });
  return split;
}

/**
 * Two ranges for whole numbers, and for others the two sides of a threshold with few digits.
 * @param {Level[]} levels
 */
function splitKeys(levels) {
  const split = bestSplit(levels);
  const [first, below, above, last] = [0, split, split + 1, levels.length - 1].map(
    (i) => levels[i].value,
  );
  if (levels.every(({ value }) => Number.isInteger(value)))
    return [`${first}-${below}`, `${below + 1}-${last}`];
  const slack = Math.max((above - below) / 2, (last - first) / 100);
  const middle = (below + above) / 2;
  const threshold = [1, 2, 3, 6, 9, 17]
    .map((digits) => Number(middle.toPrecision(digits)))
    .find((rounded) => Math.abs(rounded - middle) < slack);
  return [`<${threshold}`, `>=${threshold}`];
}

/**
 * A key for each label, colour and NaN; grey levels are split in two.
 * @param {Medium} medium
 */
function suggestedKeys({ values }) {
  const keys = values.map(({ value }) => String(value));
  const levels = /** @type {Level[]} */ (values.filter(({ value }) => typeof value === "number"));
  if (levels.length <= MOST_LABELS) return keys.slice(0, MOST_KEYS);
  return [...splitKeys(levels), ...keys.slice(levels.length)];
}

/**
 * @param {string} key
 * @param {unknown} sigma
 */
function createRow(key, sigma) {
  const row = {
    swatch: h("td"),
    key: h("input", { value: key, "aria-label": "Voxel value or range", autocomplete: "off" }),
    share: h("td"),
    sigma: h("input", { name: "sigma", value: typedForm(sigma), autocomplete: "off" }),
  };
  row.sigma.setAttribute("list", "sigma-words");
  return {
    ...row,
    element: h("tr", {}, row.swatch, h("td", {}, row.key), row.share, h("td", {}, row.sigma)),
  };
}

/**
 * @param {Medium} medium
 * @param {Draft} start
 * @param {AbortSignal} signal
 */
export function phasesEditor(medium, { spec, vary }, signal) {
  const variedKeys = Object.keys(vary ?? {}).flatMap(
    (name) => name.match(/(?<=^phases\.).*/) ?? [],
  );
  const keys = spec.phases
    ? new Set([...Object.keys(spec.phases), ...variedKeys])
    : suggestedKeys(medium);
  const rows = [...keys].map((key) => createRow(key, spec.phases?.[key]));
  const body = h(
    "tbody",
    {},
    rows.map(({ element }) => element),
  );
  const slice = slicePanel(medium, signal);
  const problem = problemLine("phases");

  function addRow() {
    const row = createRow("", undefined);
    rows.push(row);
    body.append(row.element);
    row.key.focus();
  }

  const phases = () =>
    rows.map(({ key, sigma }) => ({
      key: key.value.trim(),
      sigma: sigma.disabled ? "" : parseSigma(sigma.value.trim()),
    }));

  /** @param {string} varied the field that a study varies */
  function update(varied) {
    for (const row of rows) row.sigma.disabled = varied === `phases.${row.key.value.trim()}`;
    phases().forEach((phase, i) => {
      refresh(rows[i].swatch, phaseSwatch(phase, i));
      rows[i].share.textContent = percent(shareOf(medium, phase.key));
      rows[i].sigma.ariaLabel = `Conductivity of ${phase.key}`;
      rows[i].sigma.placeholder = rows[i].sigma.disabled ? "varied" : "";
    });
    slice.show(phases());
  }

  const head = ["", "Value or range", "Volume", "Conductivity, $σ$"].map((title) =>
    h("th", { scope: "col" }, typeset(title)),
  );
  const hint = h(
    "small",
    {},
    "Any one unit; 0 insulates, and “outside” is no part of the sample. A solve also takes one for " +
      "each axis: 1, 1, 10. A value may be a range (0-89), a threshold (>=0.5), a colour " +
      "(#ff0000) or nan. Clear one to drop its row.",
  );
  const element = h(
    "div",
    { class: "phases" },
    h("h2", {}, imageTitle(medium)),
    h("p", { class: "muted" }, describeImage(medium)),
    h("table", {}, h("thead", {}, h("tr", {}, head)), body),
    h("datalist", { id: "sigma-words" }, h("option", { value: "outside" })),
    problem,
    h("div", { class: "buttons" }, button("Add a range", addRow), hint),
  );
  return {
    field: { name: "phases" },
    element,
    problem,
    preview: slice.element,
    update,
    get input() {
      return (rows.find(({ sigma }) => !sigma.value && !sigma.disabled) ?? rows[0]).sigma;
    },
    keys: () =>
      phases()
        .map(({ key }) => key)
        .filter(Boolean),
    read: () =>
      Object.fromEntries(
        phases()
          .filter(({ key, sigma }) => key && sigma !== "")
          .map(({ key, sigma }) => [key, sigma]),
      ),
  };
}
