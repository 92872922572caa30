// A job's numbers as tables. Each leaves out what does not apply.

import { button, h } from "../base/dom.js";
import { downloadFrom, downloadJson } from "../base/download.js";
import { ABSENT, count, duration, estimateOf, moment, number, percent } from "../base/format.js";
import { typeset } from "../base/notation.js";
import { sampleMean } from "../figures/traces.js";
import { kindOf } from "./describe.js";
import { exponentsTable } from "./exponents.js";
import { note, numberTable, panel } from "./layout.js";
import { methodsPanel } from "./methods.js";

/**
 * @param {Job} job
 * @param {Estimates[]} sizes
 */
function sizesTable({ spec }, sizes) {
  if (kindOf(spec) !== "solved lattice" || sizes.length === 0) return null;
  const mean = sampleMean(spec);
  const columns = Object.entries({
    [mean.column]: mean.label,
    wrapping_fraction: "Wrapping fraction",
    nonzero_mean: "Mean if not 0",
    local_exponent: "Local exponent",
  }).filter(([key]) => sizes.some((row) => row[key] !== null));
  const rows = sizes.map((row) => [
    count(row.size),
    count(row.samples),
    ...columns.map(([key]) => estimateOf(row, key)),
  ]);
  return panel(
    "Sizes",
    numberTable(["$L$", "Samples", ...columns.map(([, label]) => label)], rows),
  );
}

/** @param {Job} job */
function axesTable({ spec, result }) {
  if (!result?.axes) return null;
  const rows = [
    ...result.axes.map((axis) => [
      `${axis.axis}${axis.percolates === false ? " (blocked)" : ""}`,
      ...["conductivity", "tortuosity", "formation_factor"].map((key) => estimateOf(axis, key)),
      axis.connected_fraction == null ? ABSENT : percent(axis.connected_fraction),
    ]),
    ...(result.off_diagonal ?? []).map((term) => [
      `${term.axes.join("–")} (off-diagonal)`,
      estimateOf(term, "conductivity"),
      ...Array(3).fill(ABSENT),
    ]),
  ];
  return panel(
    "Axes",
    numberTable(["Axis", "Conductivity", "Tortuosity", "Formation factor", "Connected"], rows),
    note(
      "Axis 0 is the array’s slowest: the pages of a stack. Conductivity is in the unit of the phases’ $σ$.",
      kindOf(spec) === "solved image" && "Brackets are bounds on the solver’s error.",
      kindOf(spec) === "solved image" &&
        !spec.fields &&
        "To see where the current goes, run it again and keep the fields.",
    ),
  );
}

/** @param {Job} job */
function averagesTable({ spec, result }) {
  if (!result || kindOf(spec) !== "walk") return null;
  const counts = {
    walks: "Walks averaged",
    ...(spec.r === 0 && {
      n_pc: "Percolating clusters, $N$_{pc}",
      n_fc: "Finite clusters, $N$_{fc}",
    }),
    ...(result.n_inactive > 0 && { n_inactive: "Inactive nodes, $N$_{0}" }),
  };
  const estimates = {
    mean_t: "Time used, $t$",
    mean_r: "Displacement, ⟨$R$⟩",
    mean_r2: "Square displacement, ⟨$R$²⟩",
    mean_moves: "Moves, ⟨$n$_{m}⟩",
    mean_sites: "Visited sites, ⟨$S$⟩",
    percolating_fraction: "Percolating fraction, $p$′",
    diffusivity: "Diffusivity, ⟨$R$²⟩/2$dt$",
  };
  const rows = [
    ...Object.entries(counts).map(([key, label]) => [typeset(label), count(result[key])]),
    ...Object.entries(estimates)
      .filter(([key]) => result[key] !== null)
      .map(([key, label]) => [typeset(label), estimateOf(result, key)]),
  ];
  return panel(`Averages at walk time ${number(result.walk_time)}`, numberTable([], rows));
}

/** @param {Job} job */
function recordTable(job) {
  /** @type {Estimates} */
  const { shape, inside_fraction } = job.result ?? {};
  const facts = [
    ["Job", job.id],
    ["Image", job.medium_name],
    ["Voxels", shape?.join(" × ")],
    ["Inside the sample", inside_fraction < 1 && inside_fraction && percent(inside_fraction)],
    ["Owner", job.owner],
    ["Submitted", moment(job.created_at)],
    ["Ended", job.finished_at && moment(job.finished_at)],
    ["CPU time", job.cpu_seconds ? duration(job.cpu_seconds) : null],
    ["Seed", kindOf(job.spec) !== "solved image" && String(job.spec.seed)],
    ["Engine", `${job.engine.version}, stream ${job.engine.stream}`],
  ];
  const stem = `percwalk-${job.id}`;
  const save = [
    button("Download as JSON", () => downloadJson(stem, job)),
    button("Download as CSV", () =>
      downloadFrom(`${stem}.csv`, `v1/jobs/${job.id}`, { format: "csv" }),
    ),
  ];
  return panel(
    "Record",
    numberTable(
      [],
      facts.filter(([, fact]) => fact),
    ),
    h("div", { class: "buttons" }, save),
  );
}

/**
 * @param {Job} job
 * @param {Estimates[]} rows its times or its sizes
 */
export function resultTables(job, rows) {
  return [
    exponentsTable(job),
    sizesTable(job, rows),
    axesTable(job),
    averagesTable(job),
    methodsPanel(job),
    recordTable(job),
  ];
}
