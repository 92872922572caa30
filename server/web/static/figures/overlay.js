// Lays several jobs' figures over each other, in one colour for each job. Pure functions.

import { hasData } from "../plot/axes.js";
import { jobFigures } from "./job.js";
import { level } from "./traces.js";

/** @typedef {{job: Job, rows: Estimates[], label: string}} Member */

/**
 * A job's data and fits, under its name.
 * @param {Figure} figure
 * @param {Member} member
 * @param {number} colour
 * @returns {Trace[]}
 */
function ownTraces({ traces }, { job, label }, colour) {
  return traces
    .filter(({ kind }) => kind !== "reference")
    .map((trace) => ({
      ...trace,
      label: trace.key === "data" ? label : `${label}: ${trace.label}`,
      key: `${job.id} ${trace.key ?? trace.label}`,
      colour,
      shift: trace.colour,
      job: job.id,
    }));
}

/**
 * Each level reference once, across all the data. Sloping ones belong to a single job.
 * @param {Figure[]} figures
 * @param {Point[]} data
 */
function sharedLevels(figures, data) {
  const levels = figures
    .flatMap(({ traces }) => traces)
    .filter(({ kind, points: [a, b] }) => kind === "reference" && a && a.y === b.y)
    .map((trace) => ({ ...trace, key: trace.label, points: level(data, trace.points[0].y) }));
  return [...new Map(levels.map((trace) => [trace.label, trace])).values()];
}

/**
 * A figure for each pair of axes that any of the jobs has.
 * @param {Member[]} members
 * @returns {Figure[]}
 */
export function overlay(members) {
  const layers = members.flatMap((member, colour) =>
    jobFigures(member.job, member.rows)
      .filter(hasData)
      .map((figure) => ({ figure, traces: ownTraces(figure, member, colour) })),
  );
  const kinds = layers.map(({ figure }) => `${figure.id} ${figure.y.label}`);
  /** @type {Figure[]} */
  const merged = [];
  for (const kind of new Set(kinds)) {
    const alike = layers.filter((_, i) => kinds[i] === kind);
    const figures = alike.map(({ figure }) => figure);
    const traces = alike.flatMap((layer) => layer.traces);
    const levels = sharedLevels(
      figures,
      traces.flatMap(({ points }) => points),
    );
    // The longest caption is that of a job with all the lines.
    const [fullest] = figures.toSorted((a, b) => b.caption.length - a.caption.length);
    const taken = merged.some(({ id }) => id === fullest.id);
    const id = taken ? `${fullest.id}-${merged.length}` : fullest.id;
    merged.push({ ...fullest, id, traces: [...traces, ...levels] });
  }
  return merged;
}
