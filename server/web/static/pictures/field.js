// The flux or the potential of a solved image on one slice, and the files of the whole field.

import { address, get } from "../base/api.js";
import { h, refresh } from "../base/dom.js";
import { downloadFrom, downloadCsv, downloadPng } from "../base/download.js";
import { number } from "../base/format.js";
import { typesetOnCanvas } from "../base/notation.js";
import { announce } from "../base/notice.js";
import { recall } from "../base/preferences.js";
import { jobSource } from "../parts/sources.js";
import { sheet } from "../plot/export.js";
import { panelButtons, swatch } from "../plot/gallery.js";
import { PRINT, scaleColour, screenLook } from "../plot/palette.js";
import { loader } from "./loader.js";
import { describePlane, paintPlane, positionControls } from "./plane.js";

/** @typedef {import("../plot/palette.js").Look} Look */

const SHADES = 128;

/** The flux peaks in a few throats, so the scale ends where this share of the voxels lie below. */
const UNSATURATED = 0.99;

/**
 * The axes that a job has kept a field of so far, leaving out the blocked ones.
 * @param {Job} job
 * @returns {number[]}
 */
export function axesWithFields({ spec, result, progress }) {
  const begun = spec.fields
    ? (result?.axes ?? []).filter((axis) => axis.conductivity !== null)
    : [];
  return begun
    .slice(0, progress.done)
    .filter(({ percolates }) => percolates)
    .map(({ axis }) => axis);
}

/**
 * @param {FieldSlice} slice
 * @param {Look} look
 */
function colourScale({ rows, quantity }, look) {
  const flux = quantity === "flux";
  /** @param {number | null} value */
  const carries = (value) => value !== null && !(flux && value === 0);
  const values = Float64Array.from(rows.flat().filter(carries), Number).sort();
  const low = flux ? 0 : (values[0] ?? 0);
  const high = values[Math.ceil((flux ? UNSATURATED : 1) * (values.length - 1))] ?? 0;
  const shades = Array.from({ length: SHADES }, (_, i) => scaleColour(i / (SHADES - 1), look));
  const saturated = high < values[values.length - 1];
  return {
    shades,
    ends: [number(low, 3), (saturated ? "≥ " : "") + number(high, 3)],
    /** @param {number | null} value */
    colourOf(value) {
      const shade = Math.floor((SHADES * (Number(value) - low)) / (high - low) || 0);
      return carries(value) ? shades[Math.min(shade, SHADES - 1)] : look.insulator;
    },
  };
}

/** @param {ReturnType<typeof colourScale>} scale */
function legendOf({ shades, ends: [low, high] }) {
  const bar = h("span", { class: "colour-bar" });
  bar.style.background = `linear-gradient(to right, ${shades.join()})`;
  return [
    h("span", {}, low, bar, high),
    h("span", {}, swatch("phase", screenLook().insulator), "no current"),
  ];
}

/**
 * The picture on white, with its scale.
 * @param {FieldSlice} slice
 */
function printed(slice) {
  const { shades, ends, colourOf } = colourScale(slice, PRINT);
  const picture = h("canvas");
  paintPlane(picture, slice.rows, colourOf);
  const [width, y] = [Math.max(picture.width, 500), picture.height + 22];
  const context = sheet(width, y + 22);
  context.imageSmoothingEnabled = false;
  context.drawImage(picture, (width - picture.width) / 2, 0);
  const left = width / 2 - SHADES;
  shades.forEach((shade, i) => {
    context.fillStyle = shade;
    context.fillRect(left + 2 * i, y - 6, 2, 12);
  });
  context.fillStyle = PRINT.ink;
  const [low, high] = [`${slice.quantity} ${ends[0]}`, ends[1]].map((text) =>
    typesetOnCanvas(context, text, PRINT.size),
  );
  low.draw(left - low.width - 8, y);
  high.draw(left + 2 * SHADES + 8, y);
  return context.canvas;
}

/**
 * Plain links let the browser stream a file to disk, but cannot carry a token.
 * @param {string} id
 * @param {FieldSlice} slice
 */
function fileLinks(id, { axis, quantity }) {
  return Object.entries({ npy: ".npy", tiff: "TIFF" }).map(([format, label]) => {
    const [path, query] = [`v1/jobs/${id}/field`, { axis, quantity, format }];
    const name = `${id}-${quantity}-${axis}.${format === "tiff" ? "tif" : format}`;
    /** @param {Event} event */
    function onclick(event) {
      if (!recall("token")) return;
      event.preventDefault();
      announce("good", `Fetching the ${quantity}…`);
      downloadFrom(name, path, query);
    }
    return h("a", { class: "button", href: address(path, query), download: name, onclick }, label);
  });
}

/**
 * @param {Job} job with at least one field
 * @param {AbortSignal} signal
 */
export function fieldPanel(job, signal) {
  /** @type {number[]} */
  const shape = job.result?.shape;
  const canvas = h("canvas", { role: "img", "aria-label": "The field on a slice of the image" });
  const [legend, files] = [h("div", { class: "legend" }), h("div", { class: "buttons" })];
  const caption = h("figcaption");
  const quantity = h(
    "select",
    { name: "quantity", onchange: () => load() },
    ["flux", "potential"].map((name) => h("option", {}, name)),
  );
  const along = h("select", { name: "along", onchange: follow });
  const position = positionControls(shape, () => load());
  /** @type {FieldSlice | undefined} */
  let slice;

  function draw() {
    if (!slice) return;
    const scale = colourScale(slice, screenLook());
    paintPlane(canvas, slice.rows, scale.colourOf);
    refresh(legend, legendOf(scale));
  }

  const load = loader(caption, signal, async () => {
    const { axis: across, index } = position?.read() ?? {};
    const query = { axis: along.value, quantity: quantity.value, across, index };
    /** @type {FieldSlice} */
    const reply = await get(`v1/jobs/${job.id}/field/slice`, { signal, query });
    slice = reply;
    const subject = reply.quantity === "flux" ? "The magnitude of the flux" : "The potential";
    const plane = describePlane(shape, { ...reply, axis: reply.across });
    refresh(caption, `${subject} for a current along axis ${reply.axis}${plane}`);
    refresh(
      files,
      h("span", { class: "muted" }, `The whole ${reply.quantity}:`),
      fileLinks(job.id, reply),
    );
    draw();
  });

  /** Shows a plane that the current runs in, not through. */
  function follow() {
    const axis = Number(along.value);
    if (position?.read().axis === axis) position.turn((axis + 1) % 3);
    load();
  }

  /** @param {Job} latest */
  function update(latest) {
    refresh(
      along,
      axesWithFields(latest).map((axis) => h("option", {}, axis)),
    );
  }

  update(job);
  follow();
  addEventListener("repaint", draw, { signal });
  const stem = () => `percwalk-${job.id}-${slice?.quantity}-${slice?.axis}-slice`;
  const buttons = panelButtons("the field’s slice", {
    PNG: () => slice && downloadPng(stem(), printed(slice), [jobSource(job)]),
    CSV: () => slice && downloadCsv(stem(), slice.rows),
  });
  const element = h(
    "figure",
    { class: "panel", "data-figure": "field" },
    h("header", {}, h("h2", {}, "Where the current goes"), buttons),
    h("div", { class: "canvas slice" }, canvas),
    legend,
    h(
      "div",
      { class: "controls" },
      h("label", {}, "Show", quantity),
      h("label", {}, "Current along axis", along),
    ),
    position?.element,
    caption,
    files,
  );
  return { element, update };
}
