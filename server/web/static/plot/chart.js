// Draws a Figure with Chart.js.

import { estimate, number } from "../base/format.js";
import { plain, TEXT_FONT } from "../base/notation.js";
import { frame, tickLabels, ticks } from "./axes.js";
import { marksPlugin } from "./marks.js";
import { colourOf, markerOf } from "./palette.js";

/** @typedef {import("./palette.js").Look} Look */

/**
 * @param {Trace} trace
 * @param {Look} look
 * @returns {import("chart.js").ChartDataset<"scatter">}
 */
function dataset(trace, look) {
  const colour = colourOf(trace, look);
  const marked = trace.kind === "points" || trace.points.length === 1;
  const radius = look.size * (markerOf(trace) === "circle" ? 0.22 : 0.27);
  return {
    label: plain(trace.label),
    data: trace.points,
    borderColor: colour,
    backgroundColor: colour,
    showLine: trace.kind !== "points",
    borderWidth: look.size * (trace.kind === "curve" ? 0.13 : 0.09),
    borderDash: trace.kind === "reference" ? [0.45 * look.size, 0.3 * look.size] : [],
    borderJoinStyle: "round",
    pointStyle: markerOf(trace),
    pointRadius: marked ? radius : 0,
    pointHoverRadius: 1.4 * radius,
    clip: 0,
  };
}

/**
 * @param {Axis} axis
 * @param {import("./axes.js").Range} range
 * @param {Look} look
 */
function scale({ log }, range, look) {
  return {
    type: log ? "logarithmic" : "linear",
    ...range,
    grid: {
      color: look.grid,
      tickColor: look.muted,
      tickLength: 0.35 * look.size,
      drawBorder: false,
    },
    /** @param {import("chart.js").Scale} built */
    afterBuildTicks(built) {
      const room = built.isHorizontal() ? built.maxWidth / (log ? 4 : 5.5) : built.maxHeight / 2.6;
      const most = Math.max(3, Math.min(9, Math.floor(room / look.size)));
      built.ticks = ticks(range, log, most).map((value) => ({ value }));
    },
    ticks: {
      color: look.muted,
      font: { family: TEXT_FONT, size: look.size },
      padding: 0.3 * look.size,
      autoSkip: false,
      maxRotation: 0,
      /** @type {(value: unknown, i: number, all: {value: number}[]) => string} */
      callback: (_, i, all) =>
        tickLabels(
          all.map(({ value }) => value),
          log,
        )[i],
    },
  };
}

/** @param {import("chart.js").TooltipItem<"scatter">} item */
function readout({ raw, dataset: { label } }) {
  const { x, y, error } = /** @type {Point} */ (raw);
  return `${label}: ${estimate(y, error)} at ${number(x)}`;
}

/**
 * @param {Figure} figure
 * @param {Look} look
 */
function options(figure, look) {
  const range = frame(figure);
  const margin = 1.7 * look.size;
  return {
    animation: false,
    maintainAspectRatio: false,
    layout: { padding: { left: margin, bottom: margin, top: look.size / 2, right: look.size / 2 } },
    interaction: { mode: "nearest", intersect: false },
    scales: { x: scale(figure.x, range.x, look), y: scale(figure.y, range.y, look) },
    plugins: {
      legend: { display: false },
      tooltip: {
        bodyFont: { family: TEXT_FONT, size: look.size },
        callbacks: { title: () => "", label: readout },
      },
    },
  };
}

/**
 * A chart on a canvas, which `draw` fills and refills.
 * @param {HTMLCanvasElement} canvas
 * @param {object} overrides Chart.js options
 */
export function createChart(canvas, overrides = {}) {
  /** @type {import("chart.js").Chart | undefined} */
  let chart;
  /** @type {{figure: Figure, look: Look}} */
  let current;
  return {
    /** @param {Figure} figure @param {Look} look */
    draw(figure, look) {
      current = { figure, look };
      const datasets = figure.traces.map((trace) => dataset(trace, look));
      const settings = /** @type {object} */ ({ ...options(figure, look), ...overrides });
      if (chart) {
        // Chart.js knows a dataset by its identity; keeping it keeps the tooltip under the pointer.
        const old = chart.data.datasets;
        chart.data.datasets = datasets.map((fresh, i) => Object.assign(old[i] ?? {}, fresh));
        chart.options = settings;
        chart.update();
      } else {
        const plugins = [marksPlugin(() => current)];
        chart = new Chart(canvas, {
          type: "scatter",
          data: { datasets },
          options: settings,
          plugins,
        });
      }
    },
    destroy: () => chart?.destroy(),
  };
}
