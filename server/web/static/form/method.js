// Chooses the method for an image: solving, wherever the daemon has the memory for it.

import { shareOf } from "../base/phase-keys.js";
import { aboutDaemon } from "../base/session.js";

/**
 * The voxels that a crop leaves along one axis, as NumPy counts them.
 * @param {number} side
 * @param {unknown[]} ends
 */
function croppedSide(side, [start, stop] = []) {
  /** @param {unknown} end @param {number} otherwise */
  const index = (end, otherwise) =>
    typeof end !== "number" ? otherwise : end < 0 ? side + end : Math.min(end, side);
  return Math.max(0, index(stop, side) - index(start, 0));
}

/**
 * By the rule of `Solving` in openapi.yaml. Long voxels and great contrasts are left to the daemon,
 * whose refusal says to walk. A phase whose σ has not been typed yet is taken to conduct.
 * @param {Medium} medium
 * @param {Spec} spec
 */
export function fitsSolver(medium, { phases = {}, crop, boundary, target_error }) {
  const solving = aboutDaemon()?.solving;
  if (!solving) return false;
  const voxels = medium.shape.reduce((all, side, axis) => all * croppedSide(side, crop?.[axis]), 1);
  const insulating = Object.entries(phases)
    .filter(([, sigma]) => sigma === 0 || sigma === "outside")
    .reduce((sum, [key]) => sum + shareOf(medium, key), 0);
  const precise = boundary === "periodic" || target_error < 2e-5;
  const weight = (1 - insulating) * (precise ? 1.5 : 1) * 2 ** (3 - medium.shape.length);
  const each = solving.bytes_per_voxel + weight * solving.bytes_per_conducting_voxel;
  return solving.base_bytes + voxels * each <= solving.memory_bytes;
}
