// A little notation for symbols, set alike in the page and on a canvas: `$d$_{w}` is an italic d
// with a subscript w, and `10^{6}` has a superscript.

import { h } from "./dom.js";

/** @typedef {{text: string, style: "span" | "var" | "sub" | "sup"}} Run */

export const TEXT_FONT = 'system-ui, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif';

/**
 * Users' text, fenced by private-use characters so that nothing in it is taken for notation.
 * @param {string} text
 */
export function literal(text) {
  return `\ue000${text.replace(/[\ue000\ue001]/g, "")}\ue001`;
}

/**
 * @param {string} source
 * @returns {Run[]}
 */
function parse(source) {
  return source.split(/(\ue000[^\ue001]*\ue001|\$[^$]+\$|[_^]\{[^}]+\})/).map((piece, i) => {
    if (i % 2 === 0) return { text: piece, style: "span" };
    if (piece[0] === "\ue000") return { text: piece.slice(1, -1), style: "span" };
    if (piece[0] === "$") return { text: piece.slice(1, -1), style: "var" };
    return { text: piece.slice(2, -1), style: piece[0] === "_" ? "sub" : "sup" };
  });
}

/**
 * A browser would break 0.983(2)(5) between its brackets.
 * @param {string} text
 */
function withUnbrokenEstimates(text) {
  return text
    .split(/(−?[\d.]+(?:\([\d.]+\))+(?:×10[⁻⁰¹²³⁴-⁹]+)?)/)
    .map((piece, i) => (i % 2 === 0 ? piece : h("span", { class: "unbroken" }, piece)));
}

/** @param {string} source */
export function typeset(source) {
  // An equation, or a figure's number, stays on one line.
  const runs = parse(
    source.replaceAll(" = ", "\u00a0=\u00a0").replace(/(?<=Figs?\.|Eq\.) /g, "\u00a0"),
  );
  return h(
    "span",
    {},
    runs.map(({ text, style }) =>
      style === "span" ? withUnbrokenEstimates(text) : h(style, {}, text),
    ),
  );
}

/**
 * For tooltips, CSV and screen readers.
 * @param {string} source
 */
export function plain(source) {
  const marks = { span: "", var: "", sub: "_", sup: "^" };
  return parse(source)
    .map(({ text, style }) => marks[style] + text)
    .join("");
}

/**
 * Sets notation for a canvas; `draw` takes the left end and the middle of the line.
 * @param {CanvasRenderingContext2D} context
 * @param {string} source
 * @param {number} size in pixels
 */
export function typesetOnCanvas(context, source, size) {
  const runs = parse(source).map(({ text, style }) => {
    const drop = { span: 0, var: 0, sub: 0.3, sup: -0.35 }[style] * size;
    const font = `${style === "var" ? "italic" : ""} ${drop ? 0.75 * size : size}px ${TEXT_FONT}`;
    context.font = font;
    return { text, font, drop, width: context.measureText(text).width };
  });
  return {
    width: runs.reduce((sum, run) => sum + run.width, 0),
    /** @param {number} x @param {number} y */
    draw(x, y) {
      context.textAlign = "left";
      context.textBaseline = "middle";
      for (const run of runs) {
        context.font = run.font;
        context.fillText(run.text, x, y + run.drop);
        x += run.width;
      }
    },
  };
}
