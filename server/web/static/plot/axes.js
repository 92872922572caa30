// Chooses the range and the ticks of a figure's axes. Pure functions.

import { count, number, powerOfTen } from "../base/format.js";

/** @typedef {{min: number, max: number}} Range */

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
 * The frame holds the data and level references. Sloping lines may run out of it.
 * @param {Figure} figure
 * @returns {{x: Range, y: Range}}
 */
export function frame({ x, y, traces, converges }) {
  const data = traces.filter(({ kind }) => kind === "points" || kind === "curve");
  const levels = traces.filter(
    ({ kind, points }) => kind === "reference" && points.every((point) => point.y === points[0].y),
  );
  let points = data.flatMap((trace) => trace.points);
  const xRange = span(
    points.map((point) => point.x),
    x.log,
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
function evenTicks({ min, max }, most) {
  const least = (max - min) / most;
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
 */
export function ticks(range, log, most) {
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
