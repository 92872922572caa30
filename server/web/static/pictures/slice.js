// A slice of an image, coloured by phase: grey where it insulates.

import { get } from "../base/api.js";
import { h, refresh } from "../base/dom.js";
import { downloadCsv, downloadPng } from "../base/download.js";
import { percent } from "../base/format.js";
import { typeset } from "../base/notation.js";
import { matcher, shareOf } from "../base/phase-keys.js";
import { fieldValue, imageTitle } from "../parts/describe.js";
import { note, panel } from "../parts/layout.js";
import { imageOf } from "../parts/media.js";
import { jobSource } from "../parts/sources.js";
import { panelButtons, swatch } from "../plot/gallery.js";
import { screenLook } from "../plot/palette.js";
import { loader } from "./loader.js";
import { describePlane, paintPlane, positionControls } from "./plane.js";

/** @typedef {{key: string, sigma: Sigma | Sigma[], share?: number}} Phase */

/** Places in the palette, ordered so that the first few differ in lightness as well as in hue. */
const PHASE_COLOURS = [0, 1, 4, 2, 3, 5, 6, 7];

/**
 * @param {Phase} phase
 * @param {number} i its place among the phases
 */
function phaseColour({ sigma }, i) {
  const { traces, insulator, paper } = screenLook();
  if (sigma === "outside") return paper;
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
 * @param {Phase} phase
 * @param {number} i
 */
function legendEntry(phase, i) {
  const { key, sigma, share } = phase;
  if (share === undefined) return null;
  const value = sigma === "outside" ? sigma : `$σ$ = ${fieldValue(sigma)}`;
  return h("span", {}, phaseSwatch(phase, i), typeset(`${key}: ${value}, ${percent(share)}`));
}

/**
 * Values that no phase covers are left blank.
 * @param {Medium} medium
 * @param {AbortSignal} signal
 * @param {Source} [source] the job that gave it its phases
 */
export function slicePanel(medium, signal, source) {
  const canvas = h("canvas", {
    role: "img",
    "aria-label": "A slice of the image, coloured by phase",
  });
  const [legend, caption] = [h("div", { class: "legend" }), h("figcaption")];
  const position = positionControls(medium.shape, () => load());
  /** @type {Slice | undefined} */
  let slice;
  /** @type {Phase[]} */
  let phases = [];

  /** @param {Phase[]} latest */
  function show(latest = phases) {
    phases = latest;
    const colours = phases.map(phaseColour);
    const tests = phases.map(({ key }) => matcher(key, medium.type));
    if (slice)
      paintPlane(
        canvas,
        slice.rows,
        (value) => colours[tests.findIndex((covers) => covers(value))],
      );
    refresh(legend, phases.map(legendEntry));
  }

  const load = loader(caption, signal, async () => {
    /** @type {Slice} */
    const reply = await get(`v1/media/${medium.id}/slice`, { signal, query: position?.read() });
    slice = reply;
    refresh(caption, imageTitle(medium) + describePlane(medium.shape, reply));
    show();
  });
  load();
  addEventListener("repaint", () => show(), { signal });

  const origin = source ?? { id: medium.id, image: medium.name };
  const stem = `percwalk-${origin.id}-slice`;
  const buttons = panelButtons("the slice", {
    PNG: () => downloadPng(stem, canvas, [origin]),
    CSV: () => downloadCsv(stem, slice?.rows ?? []),
  });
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
export function jobSlicePanel(job, signal) {
  const medium = imageOf(job.spec);
  if (!medium)
    return panel(
      "Slice",
      note("The image has been deleted. Upload it again to extend or repeat the job."),
    );
  const { element, show } = slicePanel(medium, signal, jobSource(job));
  const phases = Object.entries(job.spec.phases ?? {});
  show(phases.map(([key, sigma]) => ({ key, sigma, share: shareOf(medium, key) })));
  return element;
}
