// Gives each value or range of an image its σ, with a slice beside it that follows the typing.

import { button, h, refresh } from "../base/dom.js";
import { percent } from "../base/format.js";
import { typeset } from "../base/notation.js";
import { describeImage, imageTitle } from "../parts/describe.js";
import { phaseSwatch, shareOf, slicePanel } from "../pictures/slice.js";
import { parseValue, problemLine, typedForm } from "./control.js";

/** An image with more values than this is taken for grey levels, to be split by thresholds. */
const MOST_LABELS = 16;

/**
 * The value that best splits the histogram in two, by Otsu's method: the last of the lower class.
 * @param {Medium["values"]} values
 */
function threshold(values) {
  const mean = values.reduce((sum, { value, fraction }) => sum + value * fraction, 0);
  let [share, moment, best, split] = [0, 0, 0, values[0].value];
  for (const { value, fraction } of values.slice(0, -1)) {
    share += fraction;
    moment += value * fraction;
    const between = (mean * share - moment) ** 2 / (share * (1 - share));
    if (between > best) [best, split] = [between, value];
  }
  return split;
}

/** @param {Medium} medium */
function suggestedKeys({ values }) {
  if (values.length <= MOST_LABELS) return values.map(({ value }) => String(value));
  const split = threshold(values);
  return [`${values[0].value}-${split}`, `${split + 1}-${values[values.length - 1].value}`];
}

/**
 * @param {string} key
 * @param {number | undefined} sigma
 */
function createRow(key, sigma) {
  const row = {
    swatch: h("td"),
    key: h("input", { value: key, "aria-label": "Voxel value or range", autocomplete: "off" }),
    share: h("td"),
    sigma: h("input", { name: "sigma", value: typedForm(sigma), autocomplete: "off" }),
  };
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
      sigma: sigma.disabled ? "" : parseValue(sigma.value.trim()),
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
  const hint = h("small", {}, "Any one unit; 0 insulates. Clear a value to drop its row.");
  const element = h(
    "div",
    { class: "phases" },
    h("h2", {}, imageTitle(medium)),
    h("p", { class: "muted" }, describeImage(medium)),
    h("table", {}, h("thead", {}, h("tr", {}, head)), body),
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
