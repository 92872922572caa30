// The spec's fields as the form shows them, in order.

import { aboutDaemon } from "../base/session.js";
import { FORMS } from "./values.js";

/**
 * @typedef {object} Field
 * @property {string} name as in the spec
 * @property {string} label in notation
 * @property {string[]} [choices] the first is the default
 * @property {string} [blank] what leaving it empty means
 * @property {string} [hint] in notation
 * @property {import("./values.js").Form} [form] how it is read, if not as a number or a word
 * @property {boolean} [fixed] the form does not offer to vary it
 * @property {"walk" | "solve"} [method] the only one that takes it
 * @property {Partial<Field>} [solving] its wording for a solve, where that differs
 * @property {(spec: Spec) => boolean} [applies] given the other fields; by default always
 */

/** @typedef {{usual: Field[], rare: Field[]}} Layout the rare ones wait under "More options" */

/** @type {Field} */
const NAME = { name: "name", label: "Name", form: FORMS.text, blank: "none", fixed: true };
const METHOD = { name: "method", label: "Method", choices: ["walk", "solve"] };
const SEED = { name: "seed", label: "Seed", blank: "drawn", hint: "Same seed, same numbers" };
const SETS = { name: "sets", label: "Sets", blank: "1", hint: "Independent repeats", fixed: true };
const TARGET = {
  name: "target_error",
  label: "Target error",
  hint: "Relative: 3% or 0.03",
  fixed: true,
};

/** @type {Field[]} */
const RUNNING = [
  {
    name: "bias_limit",
    label: "Bias limit",
    blank: "automatic",
    hint: "Relative, for an automatic $T$",
    fixed: true,
    method: "walk",
    applies: (spec) => (spec.walk_time ?? (spec.medium && "auto")) === "auto",
  },
  {
    name: "priority",
    label: "Priority",
    blank: "0",
    hint: "Higher runs first among yours",
    fixed: true,
  },
  {
    name: "executor",
    label: "Executor",
    choices: ["local", "slurm"],
    fixed: true,
    applies: ({ medium, method }) =>
      Boolean(aboutDaemon()?.executors.includes("slurm")) && !(medium && method === "solve"),
  },
];

/** @type {Layout} */
export const LATTICE_FIELDS = {
  usual: [
    NAME,
    {
      ...METHOD,
      hint: "The paper’s, in an endless medium",
      solving: { hint: "Kirchhoff’s equations on samples" },
    },
    { name: "dimension", label: "Dimension, $d$", hint: "1 to 6", solving: { hint: "2 to 6" } },
    { name: "percolation", label: "Percolation", choices: ["site", "bond"] },
    {
      name: "p",
      label: "Fraction of $σ$_{1}, $p$",
      blank: "critical",
      hint: "0 to 1, or “critical”",
      applies: ({ lattice }) => lattice !== "sierpinski",
    },
    {
      name: "r",
      label: "Ratio $σ$_{2}/$σ$_{1}, $r$",
      blank: "0",
      hint: "0 is conductor/insulator",
      solving: { hint: "0 takes a limit" },
    },
    {
      name: "limit",
      label: "Limit",
      choices: ["insulator", "superconductor"],
      hint: "For $t$ or for $s$",
      method: "solve",
      applies: ({ r }) => !r,
    },
    { name: "walk_time", label: "Walk time, $T$", hint: "Such as 1e5, or “auto”", method: "walk" },
    {
      name: "size",
      label: "Sides, $L$",
      form: FORMS.list,
      blank: "automatic",
      hint: "Such as 8, 16, 32, 64",
      method: "solve",
    },
    {
      name: "clusters",
      label: "Clusters per set",
      hint: "The paper’s $N$_{pc}",
      solving: { label: "Samples per set", blank: "as needed", hint: "Of the largest size" },
    },
    { ...TARGET, blank: "none", solving: { blank: "0.5%, or by samples" } },
    SETS,
    SEED,
  ],
  rare: [
    {
      name: "lattice",
      label: "Lattice",
      choices: ["hypercubic", "triangular", "sierpinski"],
      hint: "The last two need 2D bonds",
      solving: { hint: "Triangular needs 2D bonds; the last, walks" },
    },
    {
      name: "level",
      label: "Sierpinski level",
      applies: ({ lattice }) => lattice === "sierpinski",
    },
    {
      name: "ensemble",
      label: "Ensemble",
      choices: ["percolating", "all"],
      hint: "“all” takes finite clusters too",
      method: "walk",
    },
    {
      name: "start",
      label: "Start",
      choices: ["uniform", "equilibrium"],
      hint: "For two components",
      method: "walk",
    },
    ...RUNNING,
  ],
};

/** @type {Layout} */
export const IMAGE_FIELDS = {
  usual: [
    NAME,
    {
      ...METHOD,
      hint: "Slower, but needs less memory",
      solving: { hint: "Quick, and exact to the target" },
    },
    {
      name: "boundary",
      label: "Boundary",
      choices: ["mirror", "periodic"],
      hint: "How the image tiles space",
    },
    {
      name: "spacing",
      label: "Voxel sides",
      form: FORMS.list,
      blank: "the file’s, or equal",
      hint: "Such as 2, 1, 1",
      fixed: true,
    },
    {
      name: "axes",
      label: "Axes",
      form: FORMS.list,
      blank: "all",
      hint: "Such as 0, 2",
      fixed: true,
    },
    { ...TARGET, blank: "1%, or by walks", solving: { blank: "0.01%" } },
    {
      name: "fields",
      label: "Keep the fields",
      choices: ["no", "yes"],
      form: FORMS.flag,
      hint: "To see the potential and the flux",
      fixed: true,
      method: "solve",
    },
    { ...SEED, method: "walk" },
  ],
  rare: [
    {
      name: "crop",
      label: "Crop",
      form: FORMS.crop,
      blank: "none",
      hint: "As in NumPy: 0:50, :, 10:",
    },
    {
      name: "cylinder",
      label: "Cylinder",
      form: FORMS.cylinder,
      blank: "none",
      hint: "Axis; then, if you like, radius and centre",
      fixed: true,
    },
    { name: "walk_time", label: "Walk time, $T$", blank: "auto", method: "walk" },
    { name: "clusters", label: "Walks per set", blank: "as needed", method: "walk" },
    { ...SETS, method: "walk" },
    {
      name: "laps",
      label: "Laps",
      blank: "automatic",
      hint: "A walk’s length in walk times",
      fixed: true,
      method: "walk",
    },
    ...RUNNING,
  ],
};
