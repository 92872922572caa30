// The colours and type of canvases. Traces take Okabe and Ito's colours, which colour-blind
// readers tell apart, and differ in marker as well.

import { isDark } from "../base/theme.js";

/** @typedef {{paper: string, ink: string, muted: string, grid: string, insulator: string, traces: string[], size: number}} Look */

const LIGHT = {
  paper: "#ffffff",
  ink: "#1b2530",
  muted: "#5a6673",
  grid: "#e9edf1",
  insulator: "#dde2e7",
  traces: ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288", "#8c7a00"],
};

const DARK = {
  paper: "#171d24",
  ink: "#e3e8ee",
  muted: "#9aa7b4",
  grid: "#252e38",
  insulator: "#343f4b",
  traces: ["#56b4e9", "#f07f33", "#1fbf92", "#dd8fba", "#f0e442", "#3d85d8", "#b3a6f5", "#e69f00"],
};

/** More jobs than this on one plot could not be told apart. */
export const MOST_CURVES = 12;

const MARKERS = /** @type {const} */ (["circle", "rect", "triangle", "rectRot"]);

/** Evenly spaced samples of the viridis scale (van der Walt and Smith, CC0). */
const VIRIDIS = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];

/**
 * For downloads, which end up on white paper whatever the screen's theme.
 * @type {Look}
 */
export const PRINT = { ...LIGHT, size: 15 };

/** @returns {Look} */
export function screenLook() {
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  return { ...(isDark() ? DARK : LIGHT), size: 0.82 * rem };
}

/**
 * @param {Trace} trace
 * @param {Look} look
 */
export function colourOf({ colour, kind }, look) {
  if (colour !== undefined) return look.traces[colour % look.traces.length];
  return kind === "reference" ? look.muted : look.ink;
}

/** @param {Trace} trace */
export function markerOf({ colour = 0, shift = 0 }) {
  return MARKERS[(colour + shift + Math.floor(colour / LIGHT.traces.length)) % MARKERS.length];
}

/**
 * A colour on a scale whose lightness rises evenly. On dark paper it leaves out the darkest end.
 * @param {number} fraction from 0 to 1
 * @param {Look} look
 */
export function scaleColour(fraction, look) {
  const floor = look.paper === DARK.paper ? 0.2 : 0;
  const place = (floor + (1 - floor) * Math.min(fraction, 1)) * (VIRIDIS.length - 1);
  const i = Math.min(Math.floor(place), VIRIDIS.length - 2);
  const channels = VIRIDIS[i].map((low, k) =>
    Math.round(low + (VIRIDIS[i + 1][k] - low) * (place - i)),
  );
  return `rgb(${channels.join(" ")})`;
}
