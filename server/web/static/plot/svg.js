// A canvas that keeps what is drawn on it as SVG, so that one drawing serves the screen and print.
// Its context still holds the styles and the transform; only what would paint is replaced. It knows
// the calls that a chart makes: lines, rectangles, whole circles, clips and text.

import { h } from "../base/dom.js";

/** @param {number} value */
function round(value) {
  return Math.round(100 * value) / 100;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number | false>} attributes false and empty ones are left out
 * @param {(Node | string)[]} children
 */
function element(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== "") made.setAttribute(name, String(value));
  }
  made.append(...children);
  return made;
}

/** @param {CanvasRenderingContext2D} context */
function placement(context) {
  const { a, b, c, d, e, f, isIdentity } = context.getTransform();
  return {
    transform: !isIdentity && `matrix(${[a, b, c, d, e, f].map(round).join(" ")})`,
    opacity: context.globalAlpha < 1 && round(context.globalAlpha),
  };
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {(shape: Element) => void} add
 * @param {(outline: Element) => void} clip
 * @returns {Partial<CanvasRenderingContext2D>}
 */
function shapeCalls(context, add, clip) {
  let d = "";
  /** @param {number[]} box */
  const outline = (...box) => {
    const [x, y, width, height] = box.map(round);
    return `M${x} ${y}h${width}v${height}h${-width}z`;
  };
  /** @param {string} path */
  const fill = (path) =>
    path &&
    add(element("path", { d: path, fill: String(context.fillStyle), ...placement(context) }));
  /** @param {string} path */
  const stroke = (path) =>
    path &&
    add(
      element("path", {
        d: path,
        fill: "none",
        stroke: String(context.strokeStyle),
        "stroke-width": round(context.lineWidth),
        "stroke-linejoin": context.lineJoin,
        "stroke-dasharray": context.getLineDash().map(round).join(" "),
        ...placement(context),
      }),
    );
  return {
    beginPath: () => (d = ""),
    closePath: () => (d += "z"),
    moveTo: (x, y) => (d += `M${round(x)} ${round(y)}`),
    lineTo: (x, y) => (d += `${d ? "L" : "M"}${round(x)} ${round(y)}`),
    rect: (...box) => (d += outline(...box)),
    arc(x, y, radius) {
      const r = round(radius);
      d += `M${round(x - r)} ${round(y)}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`;
    },
    fill: () => fill(d),
    stroke: () => stroke(d),
    fillRect: (...box) => fill(outline(...box)),
    strokeRect: (...box) => stroke(outline(...box)),
    clip: () => clip(element("path", { d })),
  };
}

/**
 * Text that starts where the last ended joins it, so that subscripts hold in any other font.
 * @param {CanvasRenderingContext2D} context
 * @param {(text: Element) => void} add
 * @returns {CanvasRenderingContext2D["fillText"]}
 */
function textCall(context, add) {
  /** @type {{line: Element, end: number, y: number} | undefined} */
  let last;
  return (text, x, middle) => {
    if (!text) return;
    const { width, alphabeticBaseline } = context.measureText(text);
    const y = middle - alphabeticBaseline;
    const [, italic, size, family] = context.font.match(/^(italic )?([\d.]+)px (.*)/) ?? [];
    const anchor = { center: "middle", right: "end" }[String(context.textAlign)] ?? "";
    if (anchor || last?.end !== x || Math.abs(y - last.y) > Number(size)) {
      const line = element("text", {
        x: round(x),
        y: round(y),
        fill: String(context.fillStyle),
        "font-family": family,
        "text-anchor": anchor,
        ...placement(context),
      });
      add(line);
      last = { line, end: x, y };
    }
    const style = { "font-size": size, "font-style": italic ? "italic" : "" };
    // XML has no way to write control characters, which a job's name may hold.
    const legal = text.replace(/[\p{Cc}\ufffe\uffff]/gu, " ");
    last.line.append(element("tspan", { dy: round(y - last.y) || "", ...style }, legal));
    last = { line: last.line, end: x + width, y };
  };
}

/**
 * @param {number} width
 * @param {number} height
 */
export function svgCanvas(width, height) {
  const canvas = h("canvas", { width, height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const [save, restore] = [context.save.bind(context), context.restore.bind(context)];
  const [clips, drawing] = [element("defs", {}), element("g", {})];
  let group = drawing;
  /** @type {SVGElement[]} */
  const saved = [];

  /** @param {Element} shape */
  const add = (shape) => group.append(shape);
  /** @param {Element} outline */
  function clip(outline) {
    const id = `clip${clips.childElementCount}`;
    clips.append(element("clipPath", { id }, outline));
    group = group.appendChild(element("g", { "clip-path": `url(#${id})` }));
  }
  Object.assign(context, shapeCalls(context, add, clip), {
    fillText: textCall(context, add),
    clearRect: () => [clips, drawing].forEach((part) => part.replaceChildren()),
    save() {
      saved.push(group);
      save();
    },
    restore() {
      group = saved.pop() ?? drawing;
      restore();
    },
  });

  /** @param {{title: string, desc: string, metadata: string}} about */
  function file(about) {
    const notes = Object.entries(about).map(([tag, text]) => element(tag, {}, text));
    const frame = { width, height, viewBox: `0 0 ${width} ${height}` };
    const svg = element("svg", frame, ...notes, clips, drawing);
    return new Blob([new XMLSerializer().serializeToString(svg), "\n"], { type: "image/svg+xml" });
  }
  return { canvas, file };
}
