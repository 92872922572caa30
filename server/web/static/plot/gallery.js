// The plots of a view: a panel for each figure, with its legend, caption and downloads.

import { button, h, refresh } from "../base/dom.js";
import { plain, typeset } from "../base/notation.js";
import { hasData } from "./axes.js";
import { createChart } from "./chart.js";
import { EXPORTERS } from "./export.js";
import { colourOf, markerOf, screenLook } from "./palette.js";

/** Spreads the panel that it is in over the whole width of the page, and back. */
function enlargeButton() {
  const control = button("⤢", toggle, {
    class: "quiet enlarge",
    title: "Enlarge",
    "aria-label": "Enlarge",
    "aria-pressed": "false",
  });
  function toggle() {
    const panel = control.closest("figure");
    control.ariaPressed = String(panel?.classList.toggle("enlarged"));
    panel?.scrollIntoView({ block: "nearest" });
  }
  return control;
}

/**
 * The buttons of every panel.
 * @param {string} subject
 * @param {Record<string, () => unknown>} savers by format
 */
export function panelButtons(subject, savers) {
  const downloads = Object.entries(savers).map(([format, save]) =>
    button(format, save, { class: "quiet", "aria-label": `Download ${subject} as ${format}` }),
  );
  return [enlargeButton(), ...downloads];
}

/**
 * A legend's sample of a colour.
 * @param {string} shape its classes in the style sheet
 * @param {string} colour
 */
export function swatch(shape, colour) {
  const sample = h("span", { class: `swatch ${shape}` });
  sample.style.color = colour;
  return sample;
}

/**
 * The name by which the legend shows and hides a trace.
 * @param {Trace} trace
 */
function nameOf({ key, label }) {
  return key ?? label;
}

/**
 * @param {Trace} trace
 * @param {boolean} shown
 * @param {() => void} toggle
 */
function legendEntry(trace, shown, toggle) {
  const sample = swatch(`${trace.kind} ${markerOf(trace)}`, colourOf(trace, screenLook()));
  return button([sample, typeset(trace.label)], toggle, { "aria-pressed": String(shown) });
}

/**
 * @param {string} stem of the names of its files
 * @param {Figure} figure
 * @param {() => Source[]} sources
 */
function createPanel(stem, figure, sources) {
  const legend = h("div", { class: "legend" });
  const caption = h("figcaption");
  const canvas = h("canvas", { role: "img" });
  const chart = createChart(canvas);
  /** @type {Set<string>} */
  const hidden = new Set();
  let log = false;

  /** @returns {Figure} */
  function chosen() {
    const traces = figure.traces.filter((trace) => !hidden.has(nameOf(trace)));
    return { ...figure, traces, x: log ? { ...figure.x, log } : figure.x };
  }

  /** @param {string} name */
  function toggle(name) {
    if (!hidden.delete(name)) hidden.add(name);
    show(figure);
  }

  const logButton = button("Log axis", toggleLog, { class: "quiet", "aria-pressed": "false" });
  function toggleLog() {
    log = !log;
    logButton.ariaPressed = String(log);
    show(figure);
  }

  /** @param {Figure} latest */
  function show(latest = figure) {
    figure = latest;
    refresh(
      legend,
      figure.traces.map((trace) =>
        legendEntry(trace, !hidden.has(nameOf(trace)), () => toggle(nameOf(trace))),
      ),
    );
    refresh(caption, typeset(figure.caption));
    canvas.ariaLabel = plain(`${figure.y.label} against ${figure.x.label}`);
    chart.draw(chosen(), screenLook());
  }

  const savers = Object.entries(EXPORTERS).map(([format, save]) => [
    format,
    () => save(stem, chosen(), sources()),
  ]);
  const buttons = panelButtons(figure.title, Object.fromEntries(savers));
  const head = h("header", {}, h("h2", {}, figure.title), figure.converges && logButton, buttons);
  const element = h(
    "figure",
    { class: "panel", "data-figure": figure.id },
    head,
    h("div", { class: "canvas" }, canvas),
    legend,
    caption,
  );
  return { element, show, destroy: chart.destroy };
}

/**
 * Returns a function that makes `parent` show the given figures, leaving out those with no data.
 * @param {HTMLElement} parent
 * @param {string} stem
 * @param {AbortSignal} signal ends the gallery's life
 */
export function createGallery(parent, stem, signal) {
  /** @type {Map<string, ReturnType<typeof createPanel>>} */
  const panels = new Map();
  /** @type {Source[]} */
  let sources = [];
  for (const event of ["repaint", "resize"]) {
    addEventListener(event, () => panels.forEach((panel) => panel.show()), { signal });
  }
  signal.addEventListener("abort", () => panels.forEach((panel) => panel.destroy()));

  /** @param {Figure[]} figures @param {Source[]} origins what their downloads are traced to */
  return function showFigures(figures, origins) {
    sources = origins;
    const filled = figures.filter(hasData);
    for (const [id, panel] of panels) {
      if (filled.some((figure) => figure.id === id)) continue;
      panel.destroy();
      panel.element.remove();
      panels.delete(id);
    }
    filled.forEach((figure, i) => {
      let panel = panels.get(figure.id);
      if (!panel) {
        panel = createPanel(`${stem}-${figure.id}`, figure, () => sources);
        panels.set(figure.id, panel);
        parent.insertBefore(panel.element, parent.children[i] ?? null);
      }
      panel.show({ ...figure, traces: figure.traces.filter(({ points }) => points.length) });
    });
  };
}
