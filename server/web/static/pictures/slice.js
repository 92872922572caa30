// A slice of an image, coloured by phase: grey where it insulates.

import { get } from "../base/api.js";
import { h, refresh } from "../base/dom.js";
import { downloadCsv, downloadPng } from "../base/download.js";
import { number, percent } from "../base/format.js";
import { typeset } from "../base/notation.js";
import { imageTitle } from "../parts/describe.js";
import { panelButtons, swatch } from "../plot/gallery.js";
import { screenLook } from "../plot/palette.js";
import { loader } from "./loader.js";

/** @typedef {{key: string, sigma: number | string, share?: number}} Phase */

/** Places in the palette, ordered so that the first few differ in lightness as well as in hue. */
const PHASE_COLOURS = [0, 1, 4, 2, 3, 5, 6, 7];

/**
 * The values that a key of `phases` covers, both included; NaN if it is no key.
 * @param {string} key
 */
function rangeOf(key) {
  const [, low, high = low] = key.match(/^(-?\d+)(?:\s*-\s*(-?\d+))?$/) ?? [];
  return [Number(low), Number(high)];
}

/**
 * @param {Phase} phase
 * @param {number} i its place among the phases
 */
function phaseColour({ sigma }, i) {
  const { traces, insulator } = screenLook();
  return sigma === 0 ? insulator : traces[PHASE_COLOURS[i % PHASE_COLOURS.length]];
}

/**
 * @param {Phase} phase
 * @param {number} i
 */
export function phaseSwatch(phase, i) {
  return swatch("phase", phaseColour(phase, i));
}

/**
 * Values that no phase covers are left blank.
 * @param {HTMLCanvasElement} canvas
 * @param {Slice} slice
 * @param {Phase[]} phases
 */
function paint(canvas, { rows }, phases) {
  const colours = phases.map(phaseColour);
  const ranges = phases.map(({ key }) => rangeOf(key));
  const zoom = Math.ceil(600 / Math.max(rows.length, rows[0].length));
  // A one-dimensional image is drawn as a band.
  const tall = rows.length === 1 ? 60 : zoom;
  [canvas.width, canvas.height] = [rows[0].length * zoom, rows.length * tall];
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  rows.forEach((row, y) => {
    const found = row.map((value) =>
      ranges.findIndex(([low, high]) => value >= low && value <= high),
    );
    for (let x = 0, end = 1; x < row.length; x = end++) {
      const i = found[x];
      while (found[end] === i) end++;
      if (i < 0) continue;
      context.fillStyle = colours[i];
      context.fillRect(x * zoom, y * tall, (end - x) * zoom, tall);
    }
  });
}

/**
 * The controls that choose a slice of a three-dimensional image.
 * @param {number[]} shape
 * @param {() => void} onMove
 */
function positionControls(shape, onMove) {
  const axis = h(
    "select",
    {},
    shape.map((_, i) => h("option", {}, i)),
  );
  const index = h("input", { type: "range", min: 0, oninput: onMove });
  function centre() {
    const side = shape[Number(axis.value)];
    index.max = String(side - 1);
    index.value = String(Math.floor(side / 2));
  }
  axis.onchange = () => {
    centre();
    onMove();
  };
  centre();
  return {
    element: h(
      "div",
      { class: "controls" },
      h("label", {}, "Across axis", axis),
      h("label", { class: "slider" }, "Slice", index),
    ),
    read: () => ({ axis: axis.value, index: index.value }),
  };
}

/**
 * @param {Medium} medium
 * @param {AbortSignal} signal
 */
export function slicePanel(medium, signal) {
  const canvas = h("canvas", {
    role: "img",
    "aria-label": "A slice of the image, coloured by phase",
  });
  const [legend, caption] = [h("div", { class: "legend" }), h("figcaption")];
  const position = medium.shape.length === 3 ? positionControls(medium.shape, () => load()) : null;
  /** @type {Slice | undefined} */
  let slice;
  /** @type {Phase[]} */
  let phases = [];

  /** @param {Phase[]} latest */
  function show(latest = phases) {
    phases = latest;
    if (slice) paint(canvas, slice, phases);
    const entries = phases.map(
      (phase, i) =>
        phase.share !== undefined &&
        h(
          "span",
          {},
          phaseSwatch(phase, i),
          typeset(`${phase.key}: $σ$ = ${number(Number(phase.sigma))}, ${percent(phase.share)}`),
        ),
    );
    refresh(legend, entries);
  }

  const load = loader(caption, signal, async () => {
    /** @type {Slice} */
    const reply = await get(`v1/media/${medium.id}/slice`, { signal, query: position?.read() });
    slice = reply;
    const [down, across] = [0, 1, 2].filter((axis) => !position || axis !== reply.axis);
    const where = position ? `, slice ${reply.index} across axis ${reply.axis}` : "";
    const axes =
      medium.shape.length > 1 ? ` Axis ${down} runs down and axis ${across} across.` : "";
    const thinned = reply.step > 1 ? ` One voxel in ${reply.step} is shown each way.` : "";
    refresh(caption, `${imageTitle(medium)}${where}.${axes}${thinned}`);
    show();
  });
  load();
  addEventListener("repaint", () => show(), { signal });

  const stem = `percwalk-${medium.id.slice(0, 8)}-slice`;
  const buttons = panelButtons(
    "the slice",
    () => downloadPng(stem, canvas),
    () => downloadCsv(stem, slice?.rows ?? []),
  );
  const element = h(
    "figure",
    { class: "panel", "data-figure": "slice" },
    h("header", {}, h("h2", {}, "Slice"), buttons),
    h("div", { class: "canvas slice" }, canvas),
    legend,
    position?.element,
    caption,
  );
  return { element, show };
}

/**
 * The slice on a job's page. The image may have been deleted since; then a note stands for it.
 * @param {Job} job
 * @param {AbortSignal} signal
 */
export function jobSlicePanel({ spec }, signal) {
  const note = h("p", { class: "note" });
  const holder = h("section", { class: "panel" }, h("header", {}, h("h2", {}, "Slice")), note);
  loader(note, signal, async () => {
    /** @type {Medium} */
    const medium = await get(`v1/media/${spec.medium}`, { signal });
    const { element, show } = slicePanel(medium, signal);
    holder.replaceWith(element);
    show(
      Object.entries(spec.phases ?? {}).map(([key, sigma]) => ({
        key,
        sigma,
        share: shareOf(medium, key),
      })),
    );
  })();
  return holder;
}

/**
 * The volume fraction that a key of `phases` covers.
 * @param {Medium} medium
 * @param {string} key
 */
export function shareOf({ values }, key) {
  const [low, high] = rangeOf(key);
  return values.reduce(
    (sum, { value, fraction }) => (value >= low && value <= high ? sum + fraction : sum),
    0,
  );
}
