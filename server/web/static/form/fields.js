// The spec's fields as the form shows them, in order.

/**
 * @typedef {object} Field
 * @property {string} name as in the spec
 * @property {string} label in notation
 * @property {string[]} [choices] the first is the default
 * @property {string} [blank] what leaving it empty means
 * @property {string} [hint] in notation
 * @property {"text" | "list"} [form] how it is read, if not as a number or a word
 * @property {boolean} [fixed] the form does not offer to vary it
 * @property {(spec: Spec) => boolean} [applies] given the other fields; by default always
 */

/** @typedef {{usual: Field[], rare: Field[]}} Layout the rare ones wait under "More options" */

/** @type {Field} */
const NAME = { name: "name", label: "Name", form: "text", blank: "none", fixed: true };
const SEED = { name: "seed", label: "Seed", blank: "drawn", hint: "Same seed, same walks" };
const SETS = { name: "sets", label: "Sets", blank: "1", hint: "Independent repeats", fixed: true };
const TARGET = {
  name: "target_error",
  label: "Target error",
  hint: "Relative: 0.01 stops at 1%",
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
    applies: (spec) => (spec.walk_time ?? (spec.medium && "auto")) === "auto",
  },
  {
    name: "priority",
    label: "Priority",
    blank: "0",
    hint: "Higher runs first among yours",
    fixed: true,
  },
  { name: "executor", label: "Executor", choices: ["local", "slurm"], fixed: true },
];

/** @type {Layout} */
export const LATTICE_FIELDS = {
  usual: [
    NAME,
    { name: "dimension", label: "Dimension, $d$", hint: "1 to 6" },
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
    },
    { name: "walk_time", label: "Walk time, $T$", hint: "Such as 1e5, or “auto”" },
    { name: "clusters", label: "Clusters per set", hint: "The paper’s $N$_{pc}" },
    SETS,
    SEED,
  ],
  rare: [
    { name: "percolation", label: "Percolation", choices: ["site", "bond"] },
    {
      name: "lattice",
      label: "Lattice",
      choices: ["hypercubic", "triangular", "sierpinski"],
      hint: "The last two need 2D bonds",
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
    },
    {
      name: "start",
      label: "Start",
      choices: ["uniform", "equilibrium"],
      hint: "For two components",
    },
    { ...TARGET, blank: "none" },
    ...RUNNING,
  ],
};

/** @type {Layout} */
export const IMAGE_FIELDS = {
  usual: [
    NAME,
    {
      name: "boundary",
      label: "Boundary",
      choices: ["mirror", "periodic"],
      hint: "How the image tiles space",
    },
    {
      name: "spacing",
      label: "Voxel sides",
      form: "list",
      blank: "equal",
      hint: "Such as 2, 1, 1",
      fixed: true,
    },
    { ...TARGET, blank: "1%, or by walks" },
    SEED,
  ],
  rare: [
    { name: "walk_time", label: "Walk time, $T$", blank: "auto" },
    { name: "clusters", label: "Walks per set", blank: "as needed" },
    SETS,
    {
      name: "laps",
      label: "Laps",
      blank: "automatic",
      hint: "A walk’s length in walk times",
      fixed: true,
    },
    ...RUNNING,
  ],
};
