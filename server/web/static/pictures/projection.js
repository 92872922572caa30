// Draws the sites that a walk visited, coloured by the time of its first visit. One dimension is
// a band, two are drawn flat, and more are projected from the first three axes.

import { number } from "../base/format.js";
import { typesetOnCanvas } from "../base/notation.js";
import { ticks } from "../plot/axes.js";
import { scaleColour } from "../plot/palette.js";

/** @typedef {import("../plot/palette.js").Look} Look */

const TILT = 0.45;
const SHADES = 128;

/**
 * Each site's place on the page, in lattice spacings, and its depth towards the viewer.
 * @param {Walk} walk
 * @param {number} turn in radians, about the vertical
 */
function project({ coordinates: [xs, ys, zs], lattice, first_visit }, turn) {
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  return first_visit.map((time, i) => {
    const [x, y] = [xs[i], ys?.[i] ?? 0];
    if (lattice !== "hypercubic")
      return { x: x + y / 2, y: (y * Math.sqrt(3)) / 2, depth: 0, time };
    if (!zs) return { x, y, depth: 0, time };
    const away = x * sin + y * cos;
    return {
      x: x * cos - y * sin,
      y: zs[i] * Math.cos(TILT) + away * Math.sin(TILT),
      depth: zs[i] * Math.sin(TILT) - away * Math.cos(TILT),
      time,
    };
  });
}

/** @param {number[]} values */
function extent(values) {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  return { middle: (low + high) / 2, size: high - low + 1 };
}

/**
 * The scale of length on the left, and of colour on the right.
 * @param {CanvasRenderingContext2D} context
 * @param {{width: number, y: number, zoom: number, time: number, shades: string[]}} key
 * @param {Look} look
 */
function drawKey(context, { width, y, zoom, time, shades }, look) {
  const em = look.size;
  const length = Math.max(1, ticks({ min: 0, max: width / zoom }, false, 12)[1]);
  const [bar, text] = [
    Math.min(width / 4, 12 * em),
    (/** @type {string} */ label) => typesetOnCanvas(context, label, em),
  ];
  const end = text(number(time, 3));
  const right = width - end.width - em / 2;
  shades.forEach((shade, i) => {
    context.fillStyle = shade;
    context.fillRect(right - bar + (i * bar) / SHADES, y - em / 3, bar / SHADES + 1, (2 * em) / 3);
  });
  context.fillStyle = look.muted;
  end.draw(width - end.width, y);
  const start = text("$t$ = 0");
  start.draw(right - bar - start.width - em / 2, y);
  context.fillRect(0, y - 1, length * zoom, 2);
  text(`${length} site${length > 1 ? "s" : ""}`).draw(length * zoom + em / 2, y);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {{width: number, height: number}} box
 * @param {Walk} walk
 * @param {number} turn
 * @param {Look} look
 */
export function drawWalk(context, { width, height }, walk, turn, look) {
  const sites = project(walk, turn);
  const [origin] = sites;
  const [across, up] = [extent(sites.map(({ x }) => x)), extent(sites.map(({ y }) => y))];
  const room = height - 2.5 * look.size;
  const zoom = Math.min(width / across.size, room / up.size, 2 * look.size);
  /** @param {{x: number, y: number}} site */
  const pixel = ({ x, y }) => [
    width / 2 + (x - across.middle) * zoom,
    room / 2 - (y - up.middle) * zoom,
  ];

  const shades = Array.from({ length: SHADES }, (_, i) => scaleColour(i / (SHADES - 1), look));
  const side = zoom < 5 ? zoom + 0.4 : 0.9 * zoom;
  const tall = walk.dimension === 1 ? room / 4 : side;
  // Outlined beads show which site is in front, and do not suggest a square lattice.
  const beads = zoom > 3 && (walk.dimension > 2 || walk.lattice !== "hypercubic");
  [context.strokeStyle, context.lineWidth] = ["#0006", zoom / 12];
  for (const site of sites.sort((a, b) => a.depth - b.depth)) {
    const [x, y] = pixel(site);
    context.fillStyle =
      shades[Math.min(Math.floor((site.time / walk.time || 0) * SHADES), SHADES - 1)];
    if (beads) {
      context.beginPath();
      context.arc(x, y, (walk.dimension > 2 ? 0.6 : 0.5) * zoom, 0, 2 * Math.PI);
      context.fill();
      context.stroke();
    } else {
      context.fillRect(x - side / 2, y - tall / 2, side, tall);
    }
  }

  const [x, y] = pixel(origin);
  context.beginPath();
  context.arc(x, y, 0.45 * look.size, 0, 2 * Math.PI);
  for (const [colour, thickness] of Object.entries({ [look.paper]: 0.32, [look.ink]: 0.13 })) {
    [context.strokeStyle, context.lineWidth] = [colour, thickness * look.size];
    context.stroke();
  }
  drawKey(context, { width, y: height - look.size, zoom, time: walk.time, shades }, look);
}
