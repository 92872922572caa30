// What pictures of one plane of an image share: choosing the plane, painting it, and naming it.

import { h } from "../base/dom.js";

/**
 * The controls that choose a slice; none for an image of fewer than three dimensions.
 * @param {number[]} shape
 * @param {() => void} onMove
 */
export function positionControls(shape, onMove) {
  if (shape.length < 3) return null;
  const axis = h(
    "select",
    { name: "across" },
    shape.map((_, i) => h("option", {}, i)),
  );
  const index = h("input", { name: "index", type: "range", min: 0, oninput: onMove });
  /** @param {number} across */
  function turn(across) {
    axis.value = String(across);
    index.max = String(shape[across] - 1);
    index.value = String(Math.floor(shape[across] / 2));
  }
  axis.onchange = () => {
    turn(Number(axis.value));
    onMove();
  };
  turn(0);
  return {
    element: h(
      "div",
      { class: "controls" },
      h("label", {}, "Across axis", axis),
      h("label", { class: "slider" }, "Slice", index),
    ),
    turn,
    read: () => ({ axis: Number(axis.value), index: Number(index.value) }),
  };
}

/**
 * Which plane a picture shows, and which way up.
 * @param {number[]} shape
 * @param {{axis: number, index: number, step: number}} plane
 */
export function describePlane(shape, { axis, index, step }) {
  const solid = shape.length === 3;
  const [down, across] = [0, 1, 2].filter((other) => !solid || other !== axis);
  return (
    (solid ? `, slice ${index} across axis ${axis}.` : ".") +
    (shape.length > 1 ? ` Axis ${down} runs down and axis ${across} across.` : "") +
    (step > 1 ? ` One voxel in ${step} is shown each way.` : "")
  );
}

/**
 * @template Value
 * @param {HTMLCanvasElement} canvas
 * @param {Value[][]} rows
 * @param {(value: Value) => string | undefined} colourOf undefined leaves a voxel blank
 */
export function paintPlane(canvas, rows, colourOf) {
  const zoom = Math.ceil(600 / Math.max(rows.length, rows[0].length));
  // A one-dimensional image is drawn as a band.
  const tall = rows.length === 1 ? 60 : zoom;
  [canvas.width, canvas.height] = [rows[0].length * zoom, rows.length * tall];
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  rows.forEach((row, y) => {
    const colours = row.map(colourOf);
    for (let x = 0, end = 1; x < row.length; x = end++) {
      const colour = colours[x];
      if (!colour) continue;
      while (colours[end] === colour) end++;
      context.fillStyle = colour;
      context.fillRect(x * zoom, y * tall, (end - x) * zoom, tall);
    }
  });
}
