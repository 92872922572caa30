// Ready requests for the paper's figures and exponents, each at full size and at one that takes
// seconds.

import { h } from "../base/dom.js";
import { typeset } from "../base/notation.js";
import { place } from "../parts/layout.js";

/**
 * @param {string} title
 * @param {Spec} system
 * @param {number[]} errors for a quick look, and at full size
 */
function solved(title, system, errors) {
  const [quick, paper] = errors.map((target_error) => ({
    spec: { method: "solve", percolation: "bond", ...system, target_error },
  }));
  const among = system.limit ? " among superconductors" : "";
  return { title, about: `By solving samples${among}`, quick, paper };
}

/** @type {Record<string, {title: string, about: string, quick: Draft, paper: Draft}>} */
const PRESETS = {
  fig1: {
    title: "Fig. 1",
    about: "Study of $u$ in 3D",
    quick: {
      spec: { dimension: 3, walk_time: 1e4, clusters: 1e4 },
      vary: { r: [0.1, 0.03, 0.01, 0.003] },
    },
    paper: {
      spec: { dimension: 3, walk_time: 1e7, clusters: 1e5 },
      vary: { r: [0.1, 0.01, 1e-3, 1e-5] },
    },
  },
  fig2: {
    title: "Fig. 2",
    about: "Convergence of five sets in 2D",
    quick: { spec: { dimension: 2, walk_time: 1e5, clusters: 1e4, sets: 5 } },
    paper: { spec: { dimension: 2, walk_time: 1e7, clusters: 1e5, sets: 5 } },
  },
  fig3: {
    title: "Fig. 3",
    about: "Convergence of five sets in 3D",
    quick: { spec: { dimension: 3, walk_time: 1e5, clusters: 1e4, sets: 5 } },
    paper: { spec: { dimension: 3, walk_time: 1e6, clusters: 1e5, sets: 5 } },
  },
  fig4: {
    title: "Fig. 4",
    about: "$d$_{w}* in 2D and 3D together",
    quick: { spec: { walk_time: 1e5, clusters: 1e4 }, vary: { dimension: [2, 3] } },
    paper: { spec: { walk_time: 1e7, clusters: 1e5 }, vary: { dimension: [2, 3] } },
  },
  exponents2: {
    title: "Figs. 5, 7",
    about: "Table I’s exponents in 2D",
    quick: { spec: { dimension: 2, walk_time: 1e5, clusters: 1e5 } },
    paper: { spec: { dimension: 2, walk_time: 1e7, clusters: 1e5, sets: 10 } },
  },
  exponents3: {
    title: "Figs. 6, 8",
    about: "Table I’s exponents in 3D",
    quick: { spec: { dimension: 3, walk_time: 1e5, clusters: 1e5 } },
    paper: { spec: { dimension: 3, walk_time: 1e6, clusters: 1e5, sets: 8 } },
  },
  t2: solved("t/ν in 2D", { dimension: 2 }, [0.005, 0.0005]),
  t3: solved("t/ν in 3D", { dimension: 3 }, [0.005, 0.001]),
  s3: solved("s/ν in 3D", { dimension: 3, limit: "superconductor" }, [0.01, 0.003]),
};

const SIZES = { quick: "Quick look", paper: "Full size" };

/** @param {URLSearchParams} query */
function choice(query) {
  const preset = query.get("preset") ?? "";
  /** @type {keyof SIZES} */
  const size = query.get("size") === "paper" ? "paper" : "quick";
  return { preset: Object.hasOwn(PRESETS, preset) ? preset : "fig2", size };
}

/**
 * @param {URLSearchParams} query
 * @returns {Draft}
 */
export function presetRequest(query) {
  const { preset, size } = choice(query);
  const { title, [size]: draft } = PRESETS[preset];
  return {
    ...draft,
    spec: { ...draft.spec, name: size === "quick" ? `${title}, quick look` : title },
  };
}

/** @param {URLSearchParams} query */
export function presetPicker(query) {
  const chosen = choice(query);
  const cards = Object.entries(PRESETS).map(([preset, { title, about }]) =>
    h(
      "a",
      {
        href: place("new", { ...chosen, preset }),
        "aria-current": String(preset === chosen.preset),
      },
      h("strong", {}, title),
      h("small", {}, typeset(about)),
    ),
  );
  const sizes = Object.entries(SIZES).map(([size, label]) =>
    h(
      "a",
      {
        class: "button",
        href: place("new", { ...chosen, size }),
        "aria-current": String(size === chosen.size),
      },
      label,
    ),
  );
  const image = h(
    "a",
    { href: "#/images" },
    h("strong", {}, "Your image"),
    h("small", {}, "From a segmented scan"),
  );
  return h(
    "section",
    { "aria-label": "Presets" },
    h("div", { class: "presets" }, cards, image),
    h("div", { class: "buttons sizes" }, sizes),
  );
}
