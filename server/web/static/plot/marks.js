// What Chart.js does not draw by itself: error bars and bands, a closed frame with minor ticks,
// and axis titles with subscripts.

import { typesetOnCanvas } from "../base/notation.js";
import { colourOf } from "./palette.js";

/** @typedef {import("chart.js").Chart} Drawing */
/** @typedef {import("./palette.js").Look} Look */
/** @typedef {{figure: Figure, look: Look, zero?: number}} Shown see `zero` in axes.js */

/**
 * The pixels of each point's error interval.
 * @param {Drawing} chart
 * @param {Point[]} points
 * @param {number} zero
 */
function intervals({ scales }, points, zero = 0) {
  return points
    .filter(({ error }) => error)
    .map(({ x, y, error }) => ({
      x: scales.x.getPixelForValue(x || zero),
      top: scales.y.getPixelForValue(y + Number(error)),
      bottom: scales.y.getPixelForValue(Math.max(y - Number(error), scales.y.min)),
    }));
}

/**
 * @param {Drawing} chart
 * @param {Shown} shown
 */
function drawErrors(chart, { figure: { traces }, look, zero }) {
  const { ctx, chartArea } = chart;
  const bands = traces.filter(({ kind }) => kind === "curve").length;
  const cap = look.size / 4;
  ctx.save();
  ctx.beginPath();
  ctx.rect(chartArea.left, chartArea.top, chartArea.width, chartArea.height);
  ctx.clip();
  traces.forEach((trace, i) => {
    if (!chart.isDatasetVisible(i)) return;
    const spans = intervals(chart, trace.points, zero);
    ctx.fillStyle = ctx.strokeStyle = colourOf(trace, look);
    ctx.beginPath();
    if (trace.kind === "points") {
      for (const { x, top, bottom } of spans) {
        ctx.rect(x - 0.5, top, 1, bottom - top);
        ctx.rect(x - cap, top - 0.5, 2 * cap, 1);
        ctx.rect(x - cap, bottom - 0.5, 2 * cap, 1);
      }
    } else {
      for (const { x, top } of spans) ctx.lineTo(x, top);
      for (const { x, bottom } of spans.reverse()) ctx.lineTo(x, bottom);
    }
    // Bands overlap, so the more there are the fainter each must be.
    ctx.globalAlpha = trace.kind === "points" ? 1 : 0.2 / Math.sqrt(bands || 1);
    ctx.fill();
  });
  ctx.restore();
}

/**
 * The pixels of 1 to 9 times each power of ten on a log axis, unless they would crowd.
 * @param {import("chart.js").Scale} scale
 * @param {number} zero
 */
function minorTicks(scale, zero = 0) {
  const [first, last] = [scale.min, scale.max].map((end) => Math.floor(Math.log10(end)));
  if (scale.type !== "logarithmic" || last - first > 8) return [];
  return Array.from(
    { length: 9 * (last - first + 1) },
    (_, i) => (1 + (i % 9)) * 10 ** (first + Math.floor(i / 9)),
  )
    .filter((value) => value > Math.max(scale.min, 9.9 * zero) && value < scale.max)
    .map((value) => Math.round(scale.getPixelForValue(value)));
}

/**
 * The two strokes that part 0 from the rest of a log axis.
 * @param {Drawing} chart
 * @param {number} zero
 * @param {number} size
 */
function drawBreak({ ctx, chartArea: { bottom }, scales }, zero, size) {
  const middle = scales.x.getPixelForValue(3 * zero);
  ctx.beginPath();
  for (const x of [middle - size / 6, middle + size / 6]) {
    ctx.moveTo(x - size / 6, bottom + size / 3);
    ctx.lineTo(x + size / 6, bottom - size / 3);
  }
  ctx.stroke();
}

/**
 * @param {Drawing} chart
 * @param {Shown} shown
 */
function drawFrame(chart, { figure, look, zero }) {
  const { ctx, chartArea, scales } = chart;
  const size = 1.08 * look.size;
  ctx.save();
  ctx.strokeStyle = look.muted;
  ctx.lineWidth = 1;
  const [left, top] = [Math.round(chartArea.left), Math.round(chartArea.top)];
  ctx.strokeRect(
    left - 0.5,
    top - 0.5,
    Math.round(chartArea.right) - left + 1,
    Math.round(chartArea.bottom) - top + 1,
  );
  if (zero) drawBreak(chart, zero, size);
  ctx.fillStyle = look.muted;
  for (const x of minorTicks(scales.x, zero))
    ctx.fillRect(x, Math.round(chartArea.bottom), 0.6, -size / 4);
  for (const y of minorTicks(scales.y)) ctx.fillRect(left, y, size / 4, 0.6);
  ctx.fillStyle = look.ink;
  const below = typesetOnCanvas(ctx, figure.x.label, size);
  below.draw(left + (chartArea.width - below.width) / 2, scales.x.bottom + 0.77 * size);
  const beside = typesetOnCanvas(ctx, figure.y.label, size);
  ctx.rotate(-Math.PI / 2);
  beside.draw(-top - (chartArea.height + beside.width) / 2, scales.y.left - 0.87 * size);
  ctx.restore();
}

/**
 * @param {() => Shown} current what the chart shows now
 * @returns {import("chart.js").Plugin}
 */
export function marksPlugin(current) {
  return {
    id: "marks",
    beforeDraw({ ctx, width, height }) {
      ctx.fillStyle = current().look.paper;
      ctx.fillRect(0, 0, width, height);
    },
    beforeDatasetsDraw: (chart) => drawErrors(chart, current()),
    afterDatasetsDraw: (chart) => drawFrame(chart, current()),
  };
}
