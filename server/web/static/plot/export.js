// A figure as files: an image fit for a slide or a draft, and the plotted numbers in full.

import { downloadCsv, downloadPng } from "../base/download.js";
import { h } from "../base/dom.js";
import { plain, typesetOnCanvas } from "../base/notation.js";
import { createChart } from "./chart.js";
import { colourOf, PRINT } from "./palette.js";

const [WIDTH, HEIGHT, MARGIN, LINE] = [900, 560, 20, 24];
const PIXEL_RATIO = 2;

/**
 * A white canvas, with its context scaled for print.
 * @param {number} width
 * @param {number} height
 */
export function sheet(width, height) {
  const canvas = h("canvas", { width: width * PIXEL_RATIO, height: height * PIXEL_RATIO });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.scale(PIXEL_RATIO, PIXEL_RATIO);
  context.fillStyle = PRINT.paper;
  context.fillRect(0, 0, width, height);
  return context;
}

/**
 * Lays the legend out in lines.
 * @param {Trace[]} traces
 */
function legendEntries(traces) {
  const ruler = sheet(1, 1);
  let [x, line] = [MARGIN, 0];
  return traces
    .filter(({ follows }) => !follows)
    .map((trace) => {
      const width = typesetOnCanvas(ruler, trace.label, PRINT.size).width + 48;
      if (x + width > WIDTH) [x, line] = [MARGIN, line + 1];
      x += width;
      return { trace, x: x - width, y: HEIGHT + MARGIN + (line + 1) * LINE };
    });
}

/**
 * @param {string} stem
 * @param {Figure} figure
 */
export function exportImage(stem, figure) {
  const entries = legendEntries(figure.traces);
  const context = sheet(WIDTH, (entries.at(-1)?.y ?? HEIGHT) + LINE);

  const plot = h("canvas", { width: WIDTH - 2 * MARGIN, height: HEIGHT });
  const chart = createChart(plot, { responsive: false, devicePixelRatio: PIXEL_RATIO });
  chart.draw(figure, PRINT);
  context.drawImage(plot, MARGIN, MARGIN, WIDTH - 2 * MARGIN, HEIGHT);
  chart.destroy();

  for (const { trace, x, y } of entries) {
    const marks = {
      points: [[8, 7, 7]],
      reference: [
        [0, 9, 2],
        [13, 9, 2],
      ],
      curve: [[0, 22, 3]],
      fit: [[0, 22, 2]],
    };
    context.fillStyle = colourOf(trace, PRINT);
    for (const [start, width, height] of marks[trace.kind])
      context.fillRect(x + start, y - height / 2, width, height);
    context.fillStyle = PRINT.ink;
    typesetOnCanvas(context, trace.label, PRINT.size).draw(x + 28, y);
  }
  downloadPng(stem, context.canvas);
}

/**
 * @param {string} stem
 * @param {Figure} figure
 */
export function exportCsv(stem, { x, y, traces }) {
  const rows = traces.flatMap(({ label, kind, points }) =>
    points.map((point) => [plain(label), kind, point.x, point.y, point.error]),
  );
  downloadCsv(stem, [["trace", "kind", x.column, y.column, `${y.column}_error`], ...rows]);
}
