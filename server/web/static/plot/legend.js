// The legend of a downloaded figure, drawn under its plot. On the screen it is made of buttons.

import { typesetOnCanvas } from "../base/notation.js";
import { dataset } from "./chart.js";
import { PRINT } from "./palette.js";

const [SAMPLE, GAP, LINE] = [30, 22, 24];

/**
 * A trace's own marker or line, as the chart draws it.
 * @param {CanvasRenderingContext2D} context
 * @param {Trace} trace
 * @param {number} x
 * @param {number} y
 */
function drawSample(context, trace, x, y) {
  const style = dataset(trace, PRINT);
  context.fillStyle = context.strokeStyle = style.borderColor;
  context.lineWidth = style.borderWidth;
  if (style.showLine) {
    context.setLineDash(style.borderDash);
    context.beginPath();
    context.moveTo(x, y);
    context.lineTo(x + SAMPLE - 6, y);
    context.stroke();
    context.setLineDash([]);
  }
  const marker = { pointStyle: style.pointStyle, radius: style.pointRadius, borderWidth: 1 };
  Chart.helpers.drawPoint(context, marker, x + (SAMPLE - 6) / 2, y);
}

/**
 * Lays the entries out in centred lines.
 * @param {CanvasRenderingContext2D} ruler
 * @param {Trace[]} traces
 * @param {number} width
 */
export function layOutLegend(ruler, traces, width) {
  /** @type {{length: number, entries: {trace: Trace, start: number}[]}[]} */
  const lines = [];
  for (const trace of traces) {
    const length = SAMPLE + typesetOnCanvas(ruler, trace.label, PRINT.size).width + GAP;
    if ((lines.at(-1)?.length ?? width) + length > width) lines.push({ length: 0, entries: [] });
    const line = lines[lines.length - 1];
    line.entries.push({ trace, start: line.length });
    line.length += length;
  }
  return {
    height: lines.length * LINE,
    /** @param {CanvasRenderingContext2D} context @param {number} top */
    draw(context, top) {
      lines.forEach(({ length, entries }, i) => {
        for (const { trace, start } of entries) {
          const [x, y] = [Math.max(0, (width - length + GAP) / 2) + start, top + (i + 0.5) * LINE];
          drawSample(context, trace, x, y);
          context.fillStyle = PRINT.ink;
          typesetOnCanvas(context, trace.label, PRINT.size).draw(x + SAMPLE, y);
        }
      });
    },
  };
}
