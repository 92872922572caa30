// A job's numbers as tables. Each leaves out what does not apply.

import { button, h } from "../base/dom.js";
import { downloadJson } from "../base/download.js";
import { ABSENT, count, duration, estimateOf, moment, number } from "../base/format.js";
import { typeset } from "../base/notation.js";
import { publishedExponents } from "../figures/paper.js";
import { walkDimension } from "./describe.js";
import { numberTable, panel } from "./layout.js";

/** @param {Job} job */
function exponentsTable({ spec, result }) {
  if (!result?.exponents) return null;
  const { slope, paper } = result.exponents;
  const published = publishedExponents(spec);
  const symbols = {
    d_w: walkDimension(spec),
    t_over_nu: "$t$/$ν$",
    t: "$t$",
    d_s: "$d$_{s}",
    visited_dimension: "$D$_{s}",
    beta_over_nu: "$β$/$ν$ from ⟨$R$⟩",
    beta_over_nu_r2: "$β$/$ν$ from ⟨$R$²⟩",
  };
  const rows = Object.entries(symbols)
    .filter(([key]) => (slope[key] ?? paper[key]) != null)
    .map(([key, symbol]) => [
      typeset(symbol),
      h("strong", {}, estimateOf(slope, key)),
      estimateOf(slope, `${key}_drift`),
      estimateOf(paper, key),
      ...(published ? [published.values[key] ?? ABSENT] : []),
    ]);
  const columns = [
    "Exponent",
    "Slope",
    "Drift",
    "Paper’s formula",
    ...(published ? ["Published"] : []),
  ];
  const note =
    "Quote the slope, taken over the last decade of time; its drift is how far it moved from the decade before. " +
    "The paper’s formula assumes an amplitude of 1, a bias that its error leaves out." +
    (published ? ` Published values are the paper’s, for ${published.source}.` : "");
  return (
    rows.length > 0 &&
    panel("Exponents", numberTable(columns, rows), h("p", { class: "note" }, typeset(note)))
  );
}

/** @param {Result} result */
function axesTable({ axes, off_diagonal }) {
  if (!axes) return null;
  const rows = [
    ...axes.map((axis) => [
      `${axis.axis}${axis.percolates ? "" : " (blocked)"}`,
      ...["conductivity", "tortuosity", "formation_factor"].map((key) => estimateOf(axis, key)),
    ]),
    ...(off_diagonal ?? []).map((term) => [
      `${term.axes.join("–")} (off-diagonal)`,
      estimateOf(term, "conductivity"),
      ABSENT,
      ABSENT,
    ]),
  ];
  const note =
    "Axis 0 is the array’s slowest: the pages of a stack. Conductivity is in the unit of the phases’ $σ$.";
  return panel(
    "Axes",
    numberTable(["Axis", "Conductivity", "Tortuosity", "Formation factor"], rows),
    h("p", { class: "note" }, typeset(note)),
  );
}

/** @param {Job} job */
function averagesTable({ spec, result }) {
  if (!result) return null;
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
  const facts = [
    ["Job", job.id],
    ["Owner", job.owner],
    ["Submitted", moment(job.created_at)],
    ["Ended", job.finished_at && moment(job.finished_at)],
    ["CPU time", job.cpu_seconds ? duration(job.cpu_seconds) : null],
    ["Seed", String(job.spec.seed)],
    ["Engine", `${job.engine.version}, stream ${job.engine.stream}`],
  ];
  const save = button("Download the job as JSON", () => downloadJson(`percwalk-${job.id}`, job));
  return panel(
    "Record",
    numberTable(
      [],
      facts.filter(([, fact]) => fact),
    ),
    h("div", { class: "buttons" }, save),
  );
}

/** @param {Job} job */
export function resultTables(job) {
  return [
    exponentsTable(job),
    job.result && axesTable(job.result),
    averagesTable(job),
    recordTable(job),
  ];
}
