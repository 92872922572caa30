// The panel that shows one of a job's walks, which the daemon replays on request.

import { get } from "../base/api.js";
import { h, refresh } from "../base/dom.js";
import { downloadCsv, downloadPng, traced } from "../base/download.js";
import { count, number } from "../base/format.js";
import { typeset } from "../base/notation.js";
import { jobSource } from "../parts/sources.js";
import { sheet } from "../plot/export.js";
import { panelButtons } from "../plot/gallery.js";
import { PRINT, screenLook } from "../plot/palette.js";
import { loader } from "./loader.js";
import { drawWalk } from "./projection.js";

/** Enough for most walks of the paper's length in two dimensions. */
const MOST_SITES = 100000;

/** @param {Job} job */
export function canReplay({ spec, result }) {
  return spec.method !== "solve" && spec.r === 0 && result !== null;
}

/** @param {Walk} walk */
function captionOf({ sites, complete, time, dimension }) {
  const cut = complete ? "" : ` The replay stops at $t$ = ${number(time, 3)}.`;
  const projected = dimension > 3 ? ", projected from the first three axes" : "";
  return typeset(
    `${count(sites)} visited site${sites > 1 ? "s" : ""} by time of first visit${projected}; the ring is the start.${cut}`,
  );
}

/**
 * @param {string} stem
 * @param {Walk} walk
 * @param {number} turn
 * @param {Source} source
 */
function exportImage(stem, walk, turn, source) {
  const [side, margin] = [800, 20];
  const context = sheet(side + 2 * margin, side + 2 * margin);
  context.translate(margin, margin);
  drawWalk(context, { width: side, height: side }, walk, turn, PRINT);
  downloadPng(stem, context.canvas, [source]);
}

/**
 * @param {string} stem
 * @param {Walk} walk
 * @param {Source} source
 */
function exportCsv(stem, { coordinates, first_visit }, source) {
  const rows = first_visit.map((time, i) => ({
    cells: [...coordinates.map((axis) => axis[i]), time],
    source,
  }));
  downloadCsv(stem, traced([...coordinates.map((_, axis) => `x${axis}`), "first_visit"], rows));
}

/**
 * @param {Job} job
 * @param {AbortSignal} signal
 */
export function walkPanel(job, signal) {
  const { id, spec } = job;
  const canvas = h("canvas", { role: "img", "aria-label": "The sites that one walk visited" });
  const [frame, caption] = [
    h("div", { class: "canvas walk" }, canvas),
    h("figcaption", {}, "Replaying…"),
  ];
  const [set, cluster] = ["set", "cluster"].map((name) =>
    h("input", {
      name,
      type: "number",
      min: 1,
      value: 1,
      max: name === "set" && spec.sets,
      onchange: () => load(),
    }),
  );
  const slider = h("input", { type: "range", min: 0, max: 360, step: 5, value: 30, oninput: draw });
  const turn = () => (Number(slider.value) * Math.PI) / 180;
  /** @type {Walk | undefined} */
  let walk;

  function draw() {
    const box = frame.getBoundingClientRect();
    if (!walk || box.width === 0) return;
    [canvas.width, canvas.height] = [box.width * devicePixelRatio, box.height * devicePixelRatio];
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.scale(devicePixelRatio, devicePixelRatio);
    drawWalk(context, box, walk, turn(), screenLook());
  }

  const load = loader(caption, signal, async () => {
    const query = { set: set.value, cluster: cluster.value, sites: MOST_SITES };
    /** @type {Walk} */
    const reply = await get(`v1/jobs/${id}/walk`, { signal, query });
    walk = reply;
    refresh(caption, captionOf(reply));
    draw();
  });
  load();
  const observer = new ResizeObserver(draw);
  observer.observe(frame);
  signal.addEventListener("abort", () => observer.disconnect());
  addEventListener("repaint", draw, { signal });

  const stem = () => `percwalk-${id}-walk-${walk?.set}-${walk?.cluster}`;
  const buttons = panelButtons("the walk", {
    PNG: () => walk && exportImage(stem(), walk, turn(), jobSource(job)),
    CSV: () => walk && exportCsv(stem(), walk, jobSource(job)),
  });
  const controls = h(
    "div",
    { class: "controls" },
    spec.sets > 1 && h("label", {}, "Set", set),
    h("label", {}, "Cluster", cluster),
    spec.dimension > 2 && h("label", { class: "slider" }, "Turn", slider),
  );
  return h(
    "figure",
    { class: "panel", "data-figure": "walk" },
    h("header", {}, h("h2", {}, "One walk"), buttons),
    frame,
    controls,
    caption,
  );
}
