// Draws a Figure with Chart.js.

import { estimate, number } from "../base/format.js";
import { plain, TEXT_FONT } from "../base/notation.js";
import { frame, tickLabels, ticks } from "./axes.js";
import { marksPlugin } from "./marks.js";
import { colourOf, markerOf } from "./palette.js";

/** @typedef {import("./palette.js").Look} Look */
/** @typedef {{side: number, bottom: number}} Border room to leave free on the canvas */

/**
 * @param {Trace} trace
 * @param {Look} look
 * @param {number} [zero] where x = 0 is drawn
 */
export function dataset(trace, look, zero = 0) {
  const colour = colourOf(trace, look);
  const marked = trace.kind === "points" || trace.points.length === 1;
  const radius = look.size * (markerOf(trace) === "circle" ? 0.22 : 0.27);
  return {
    label: plain(trace.label),
    data: trace.points.map((point) => ({ ...point, at: point.x || zero })),
    borderColor: colour,
    backgroundColor: colour,
    showLine: trace.kind !== "points" || Boolean(trace.joined),
    borderWidth: look.size * (trace.kind === "curve" ? 0.13 : 0.09),
    borderDash: trace.kind === "reference" ? [0.45 * look.size, 0.3 * look.size] : [],
    borderJoinStyle: /** @type {const} */ ("round"),
    pointStyle: markerOf(trace),
    pointRadius: marked ? radius : 0,
    pointHoverRadius: 1.4 * radius,
    clip: 0,
  };
}

/**
 * @param {Axis} axis
 * @param {import("./axes.js").Range} range
 * @param {number[]} values
 */
function labels({ log, names }, { zero }, values) {
  if (names) return values.map((value) => names[value - 1].replace(/(?<=.{15}).{2,}/u, "…"));
  return zero ? ["0", ...tickLabels(values.slice(1), log)] : tickLabels(values, log);
}

/**
 * @param {Axis} axis
 * @param {import("./axes.js").Range} range
 * @param {Look} look
 */
function scale(axis, range, look) {
  const { log, names } = axis;
  const tilt = names && names.join("").length > 30 ? 35 : 0;
  return {
    type: log ? "logarithmic" : "linear",
    min: range.min,
    max: range.max,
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
      built.ticks = ticks(range, log, names?.length ?? most).map((value) => ({ value }));
    },
    ticks: {
      color: look.muted,
      font: { family: TEXT_FONT, size: look.size },
      padding: 0.3 * look.size,
      autoSkip: false,
      minRotation: tilt,
      maxRotation: tilt,
      /** @type {(value: unknown, i: number, all: {value: number}[]) => string} */
      callback: (_, i, all) =>
        labels(
          axis,
          range,
          all.map(({ value }) => value),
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
 * @param {ReturnType<typeof frame>} range
 * @param {Look} look
 * @param {Border} border
 */
function options(figure, range, look, { side, bottom }) {
  const [title, edge] = [1.7 * look.size, side + look.size / 2];
  return {
    animation: false,
    maintainAspectRatio: false,
    parsing: { xAxisKey: "at" },
    layout: { padding: { left: side + title, bottom: bottom + title, top: edge, right: edge } },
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
 * @param {Border} border
 */
export function createChart(canvas, overrides = {}, border = { side: 0, bottom: 0 }) {
  /** @type {import("chart.js").Chart | undefined} */
  let chart;
  /** @type {import("./marks.js").Shown} */
  let current;
  return {
    /** @param {Figure} figure @param {Look} look */
    draw(figure, look) {
      const range = frame(figure);
      current = { figure, look, zero: range.x.zero };
      const datasets = figure.traces.map((trace) => dataset(trace, look, range.x.zero));
      const settings = /** @type {object} */ ({
        ...options(figure, range, look, border),
        ...overrides,
      });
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
