// Numbers, times and sizes as a physicist would write them. Pure functions.

export const ABSENT = "—";

const THIN_SPACE = "\u202f";
const DAY = 86400;
const YEAR = 365.25 * DAY;

/** @param {string} text */
function trueMinus(text) {
  return text.replace(/^-(?=[0.]*$)/, "").replace("-", "−");
}

/** @param {number} exponent */
export function powerOfTen(exponent) {
  const digits = [...String(Math.abs(exponent))].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]);
  return `10${exponent < 0 ? "⁻" : ""}${digits.join("")}`;
}

/**
 * The power of ten of a number's first digit, once it is rounded to `digits` digits.
 * @param {number} value
 * @param {number} digits
 */
function magnitude(value, digits) {
  return Number(value.toExponential(digits - 1).split("e")[1]);
}

/**
 * 12345678 as "12 345 678".
 * @param {number} value
 */
export function count(value) {
  return value < 1e4 ? String(value) : value.toLocaleString("en").replaceAll(",", THIN_SPACE);
}

/**
 * A number without an error: 0.25, 1500, 10⁶, 2.5×10⁻⁵.
 * @param {number | null | undefined} value
 * @param {number} digits at most this many significant ones
 */
export function number(value, digits = 6) {
  if (value == null) return ABSENT;
  const [text, power] = value.toExponential(digits - 1).split("e");
  const [mantissa, exponent] = [Number(text), Number(power)];
  const round = Number.isInteger(mantissa);
  if (exponent >= -3 && exponent < (round ? 4 : 6)) {
    return trueMinus(String(Number(value.toPrecision(digits))));
  }
  return (mantissa === 1 ? "" : `${trueMinus(String(mantissa))}×`) + powerOfTen(exponent);
}

/**
 * The power of ten of an error's last digit. One that starts with 1 or 2 keeps two digits, since
 * rounding it to one would change it much.
 * @param {number} error
 */
function lastPlace(error) {
  const lead = magnitude(error, 2);
  return error / 10 ** lead < 2.95 ? lead - 1 : lead;
}

/**
 * A value with its standard error in units of the last digit: 2.8704(6), 3.8433(19). A systematic
 * error follows in a bracket of its own: 0.983(2)(5).
 * @param {number | null | undefined} value
 * @param {number | null | undefined} error
 * @param {number | null} [systematic]
 */
export function estimate(value, error, systematic) {
  if (value == null) return ABSENT;
  if (!error) return number(value);
  // An error far below the value's own precision, as for ⟨t⟩, would only show rounding noise.
  if (error < 1e-12 * Math.abs(value)) return number(value, 12);
  const errors = systematic ? [error, systematic] : [error];
  const largest = Math.max(...errors);
  const place = Math.min(lastPlace(largest), magnitude(Math.min(...errors), 1));
  const size = magnitude(Math.max(Math.abs(value), largest), 15);
  const exponent = size < -3 || size >= (place > 0 ? 4 : 6) ? size : 0;
  const decimals = exponent - place;
  /** @param {number} x */
  const rounded = (x) =>
    (Math.round(x / 10 ** place) / 10 ** decimals).toFixed(Math.max(0, decimals));
  // Where an error reaches the decimal point, it is written out: 12.3(1.5), 8030(210).
  const brackets = errors.map(
    (x) => `(${largest >= 10 ** exponent ? rounded(x) : Math.round(x / 10 ** place)})`,
  );
  return (
    trueMinus(rounded(value)) + brackets.join("") + (exponent ? `×${powerOfTen(exponent)}` : "")
  );
}

/**
 * The estimate that the API gives as `key`, `key_error` and perhaps `key_systematic`.
 * @param {Estimates | null | undefined} source
 * @param {string} key
 */
export function estimateOf(source, key) {
  return estimate(source?.[key], source?.[`${key}_error`], source?.[`${key}_systematic`]);
}

/** @param {number} fraction */
export function percent(fraction) {
  return `${number(100 * fraction, 3)}%`;
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 1) return "under 1\u00a0s";
  if (seconds < 90) return `${Math.round(seconds)}\u00a0s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)}\u00a0min`;
  if (seconds < 2 * DAY) return `${number(seconds / 3600, 2)}\u00a0h`;
  if (seconds < 2 * YEAR) return `${number(seconds / DAY, 2)}\u00a0days`;
  return `${number(seconds / YEAR, 2)}\u00a0years`;
}

/** @param {number} size */
export function bytes(size) {
  const units = ["B", "kB", "MB", "GB", "TB", "PB"];
  const step = Math.min(Math.floor(magnitude(size, 2) / 3), units.length - 1);
  return `${number(size / 1000 ** step, 2)}\u00a0${units[step]}`;
}

/**
 * An RFC 3339 time in the reader's own zone and language.
 * @param {string} time
 */
export function moment(time) {
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}
