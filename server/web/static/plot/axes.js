// Chooses the range and the ticks of a figure's axes. Pure functions.

import { count, number, powerOfTen } from "../base/format.js";

/**
 * @typedef {object} Range
 * @property {number} min
 * @property {number} max
 * @property {number} [zero] where 0 stands on a log axis, which is broken for it
 * @property {boolean} [whole] whether all that is plotted on it are whole numbers
 */

/** The share of a running mean, from the left edge, that is allowed to leave the frame. */
const UNSETTLED = 0.04;

/**
 * @param {number[]} values
 * @param {boolean | undefined} log
 * @param {number} margin as a share of the range
 * @returns {Range}
 */
function span(values, log, margin) {
  const usable = log ? values.filter((value) => value > 0).map(Math.log10) : values;
  const low = usable.reduce((a, b) => Math.min(a, b), usable[0] ?? 0);
  const high = usable.reduce((a, b) => Math.max(a, b), low);
  const flat = high - low <= 1e-9 * Math.abs(high);
  const room = flat ? 0.1 * (log ? 1 : Math.abs(high) || 1) : margin * (high - low);
  const [min, max] = [low - room, high + room];
  return log ? { min: 10 ** min, max: 10 ** max } : { min, max };
}

/**
 * @param {number[]} values
 * @param {Axis} axis
 * @param {number} margin
 * @returns {Range}
 */
function horizontalSpan(values, { log, names }, margin) {
  if (names) return { min: 0.5, max: names.length + 0.5, whole: true };
  if (!log || !values.includes(0)) {
    return { ...span(values, log, margin), whole: values.every(Number.isInteger) };
  }
  const zero = Number(`1e${Math.floor(Math.log10(span(values, log, 0).min) + 1e-9) - 1}`);
  return { ...span([zero, ...values], log, margin), zero };
}

/** @param {Trace} trace */
function isData({ kind }) {
  return kind === "points" || kind === "curve";
}

/** @param {Figure} figure */
export function hasData({ traces }) {
  return traces.some((trace) => isData(trace) && trace.points.length > 0);
}

/**
 * The frame holds the data and level references. Sloping lines may run out of it.
 * @param {Figure} figure
 * @returns {{x: Range, y: Range}}
 */
export function frame({ x, y, traces, converges }) {
  const data = traces.filter(isData);
  const levels = traces.filter(
    ({ kind, points }) => kind === "reference" && points.every((point) => point.y === points[0].y),
  );
  let points = data.flatMap((trace) => trace.points);
  const xRange = horizontalSpan(
    points.map((point) => point.x),
    x,
    converges ? 0 : 0.05,
  );
  if (converges) {
    if (!x.log) xRange.min = 0;
    const from = x.log ? Math.min(10, xRange.max / 2) : UNSETTLED * xRange.max;
    points = points.filter((point) => point.x >= from);
  }
  const heights = [...points, ...levels.flatMap((trace) => trace.points)].flatMap((point) => {
    const error = point.error ?? 0;
    // On a log axis, a bar that reaches almost to zero must not squash everything else.
    return [y.log ? Math.max(point.y - error, point.y / 2) : point.y - error, point.y + error];
  });
  return { x: xRange, y: span(heights, y.log, 0.07) };
}

/**
 * @param {Range} range
 * @param {number} most
 */
function evenTicks({ min, max, whole }, most) {
  const least = Math.max((max - min) / most, whole ? 1 : 0);
  const unit = 10 ** Math.floor(Math.log10(least));
  const step = unit * ([1, 2, 5].find((factor) => unit * factor >= least) ?? 10);
  const first = Math.ceil(min / step);
  const length = Math.floor(max / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

/**
 * Round values: decades on a wide log axis, 1-2-5 on a narrow one, else even steps.
 * @param {Range} range
 * @param {boolean | undefined} log
 * @param {number} most
 * @returns {number[]}
 */
export function ticks(range, log, most) {
  if (range.zero) {
    return [range.zero, ...ticks({ min: 9.9 * range.zero, max: range.max }, log, most - 1)];
  }
  const decades = Math.log10(range.max / range.min);
  if (!log || decades < 1) return evenTicks(range, most);
  const stride = Math.ceil(decades / most);
  const values = [];
  for (let k = Math.floor(Math.log10(range.min)); 10 ** k <= range.max; k++) {
    if (k % stride) continue;
    for (const factor of decades < 2.2 ? [1, 2, 5] : [1]) values.push(Number(`${factor}e${k}`));
  }
  return values.filter((value) => value >= range.min && value <= range.max);
}

/**
 * Labels in one style for a whole axis: 2.80, 2.85, 2.90 rather than 2.8, 2.85, 2.9.
 * @param {number[]} values
 * @param {boolean | undefined} log
 */
export function tickLabels(values, log) {
  const powers = values.map((value) => Math.log10(value));
  if (log && powers.every(Number.isInteger) && powers.some((power) => Math.abs(power) > 2))
    return powers.map(powerOfTen);
  const largest = Math.max(...values.map(Math.abs));
  if (largest >= 1e6 || largest < 1e-3 || (log && largest >= 10 * values[0])) {
    return values.map((value) => number(value, 9));
  }
  const decimals = Math.max(
    ...values.map((value) => (number(value, 12).split(".")[1] ?? "").length),
    -Math.floor(Math.log10(values[1] - values[0]) + 1e-6) || 0,
  );
  return values.map((value) =>
    (decimals ? value.toFixed(decimals) : count(value)).replace("-", "−"),
  );
}
