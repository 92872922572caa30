// Which voxels a key of `phases` stands for. The daemon has the last word: see server/media/key.h.

const NUMBER = String.raw`[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`;
const RANGE = new RegExp(String.raw`^(${NUMBER})(?:\s*-\s*(${NUMBER}))?$`, "i");
const THRESHOLD = new RegExp(String.raw`^([<>])(=?)\s*(${NUMBER})$`, "i");

/**
 * A test of a voxel's value, which is a number, "nan" or a colour.
 * @param {string} key
 * @param {string} type of the image's voxels
 * @returns {(value: number | string) => boolean}
 */
export function matcher(key, type) {
  const stored = (/** @type {number | string} */ value) =>
    type === "float32" ? Math.fround(Number(value)) : Number(value);
  const [, low, high = low] = key.match(RANGE) ?? [];
  if (low) return (value) => stored(value) >= stored(low) && stored(value) <= stored(high);
  const [, side, equal, end] = key.match(THRESHOLD) ?? [];
  if (!side) return (value) => value === key.toLowerCase();
  return (value) => {
    const excess = (side === ">" ? 1 : -1) * (stored(value) - stored(end));
    return equal ? excess >= 0 : excess > 0;
  };
}

/**
 * The volume fraction that a key covers.
 * @param {Medium} medium
 * @param {string} key
 */
export function shareOf({ values, type }, key) {
  const covers = matcher(key, type);
  return values.reduce((sum, { value, fraction }) => (covers(value) ? sum + fraction : sum), 0);
}
