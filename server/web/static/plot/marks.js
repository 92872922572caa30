// What Chart.js does not draw by itself: error bars and bands, a closed frame with minor ticks,
// and axis titles with subscripts.

import { typesetOnCanvas } from "../base/notation.js";
import { colourOf } from "./palette.js";

/** @typedef {import("chart.js").Chart} Drawing */
/** @typedef {import("./palette.js").Look} Look */

/**
 * The pixels of each point's error interval.
 * @param {Drawing} chart
 * @param {Point[]} points
 */
function intervals({ scales }, points) {
  return points
    .filter(({ error }) => error)
    .map(({ x, y, error }) => ({
      x: scales.x.getPixelForValue(x),
      top: scales.y.getPixelForValue(y + Number(error)),
      bottom: scales.y.getPixelForValue(Math.max(y - Number(error), scales.y.min)),
    }));
}

/**
 * @param {Drawing} chart
 * @param {Figure} figure
 * @param {Look} look
 */
function drawErrors(chart, { traces }, look) {
  const { ctx, chartArea } = chart;
  const bands = traces.filter(({ kind }) => kind === "curve").length;
  const cap = look.size / 4;
  ctx.save();
  ctx.beginPath();
  ctx.rect(chartArea.left, chartArea.top, chartArea.width, chartArea.height);
  ctx.clip();
  traces.forEach((trace, i) => {
    if (!chart.isDatasetVisible(i)) return;
    const spans = intervals(chart, trace.points);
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
 */
function minorTicks(scale) {
  const [first, last] = [scale.min, scale.max].map((end) => Math.floor(Math.log10(end)));
  if (scale.type !== "logarithmic" || last - first > 8) return [];
  return Array.from(
    { length: 9 * (last - first + 1) },
    (_, i) => (1 + (i % 9)) * 10 ** (first + Math.floor(i / 9)),
  )
    .filter((value) => value > scale.min && value < scale.max)
    .map((value) => Math.round(scale.getPixelForValue(value)));
}

/**
 * @param {Drawing} chart
 * @param {Figure} figure
 * @param {Look} look
 */
function drawFrame({ ctx, chartArea, height, scales }, figure, look) {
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
  ctx.fillStyle = look.muted;
  for (const x of minorTicks(scales.x))
    ctx.fillRect(x, Math.round(chartArea.bottom), 0.6, -size / 4);
  for (const y of minorTicks(scales.y)) ctx.fillRect(left, y, size / 4, 0.6);
  ctx.fillStyle = look.ink;
  const below = typesetOnCanvas(ctx, figure.x.label, size);
  below.draw(left + (chartArea.width - below.width) / 2, height - 0.8 * size);
  const beside = typesetOnCanvas(ctx, figure.y.label, size);
  ctx.rotate(-Math.PI / 2);
  beside.draw(-top - (chartArea.height + beside.width) / 2, 0.7 * size);
  ctx.restore();
}

/**
 * @param {() => {figure: Figure, look: Look}} current what the chart shows now
 * @returns {import("chart.js").Plugin}
 */
export function marksPlugin(current) {
  return {
    id: "marks",
    beforeDatasetsDraw: (chart) => drawErrors(chart, current().figure, current().look),
    afterDatasetsDraw: (chart) => drawFrame(chart, current().figure, current().look),
  };
}
