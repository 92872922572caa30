// A figure as files: a drawing fit for print, an image of it, and the plotted numbers in full.

import { download, downloadCsv, downloadPng, traced } from "../base/download.js";
import { h } from "../base/dom.js";
import { plain } from "../base/notation.js";
import { createChart } from "./chart.js";
import { layOutLegend } from "./legend.js";
import { PRINT } from "./palette.js";
import { svgCanvas } from "./svg.js";

const [WIDTH, HEIGHT, MARGIN] = [780, 520, 12];
const PIXEL_RATIO = 3;

/** @param {HTMLCanvasElement} canvas */
function contextOf(canvas) {
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
}

/**
 * A white canvas, with its context scaled for print.
 * @param {number} width
 * @param {number} height
 */
export function sheet(width, height) {
  const context = contextOf(
    h("canvas", { width: width * PIXEL_RATIO, height: height * PIXEL_RATIO }),
  );
  context.scale(PIXEL_RATIO, PIXEL_RATIO);
  context.fillStyle = PRINT.paper;
  context.fillRect(0, 0, width, height);
  return context;
}

/**
 * The height of a figure with its legend, and a function that draws both and calls `save`.
 * @param {Figure} figure
 */
function layOut(figure) {
  const legend = layOutLegend(sheet(1, 1), figure.traces, WIDTH);
  const border = { side: MARGIN, bottom: legend.height + MARGIN };
  return {
    height: HEIGHT + border.bottom,
    /** @param {HTMLCanvasElement} canvas @param {object} options @param {() => void} save */
    print(canvas, options, save) {
      const chart = createChart(canvas, { responsive: false, ...options }, border);
      chart.draw(figure, PRINT);
      legend.draw(contextOf(canvas), HEIGHT);
      save();
      chart.destroy();
    },
  };
}

/** @typedef {(stem: string, figure: Figure, sources: Source[]) => void} Exporter */

/** @type {Exporter} */
function exportSvg(stem, figure, sources) {
  const { height, print } = layOut(figure);
  const { canvas, file } = svgCanvas(WIDTH, height);
  const about = {
    title: figure.title,
    desc: plain(figure.caption),
    metadata: JSON.stringify(sources),
  };
  // With styles for segments, Chart.js draws lines on the context, not through an opaque Path2D.
  const options = { devicePixelRatio: 1, datasets: { scatter: { segment: {} } } };
  print(canvas, options, () => download(`${stem}.svg`, file(about)));
}

/** @type {Exporter} */
function exportPng(stem, figure, sources) {
  const { height, print } = layOut(figure);
  const canvas = h("canvas", { width: WIDTH, height });
  print(canvas, { devicePixelRatio: PIXEL_RATIO }, () => downloadPng(stem, canvas, sources));
}

/** @type {Exporter} */
function exportCsv(stem, { x, y, traces }, sources) {
  const header = ["trace", "kind", x.column, y.column, `${y.column}_error`];
  const rows = traces.flatMap(({ label, kind, points, job }) =>
    points.map((point) => ({
      cells: [plain(label), kind, x.names?.[point.x - 1] ?? point.x, point.y, point.error],
      source:
        sources.length === 1 ? sources[0] : sources.find(({ id }) => id === (point.job ?? job)),
    })),
  );
  downloadCsv(stem, traced(header, rows));
}

export const EXPORTERS = { SVG: exportSvg, PNG: exportPng, CSV: exportCsv };
