// One job, live. It asks only for series rows that it lacks, and only when the job has moved on.

import { get } from "../base/api.js";
import { refresh } from "../base/dom.js";
import { jobFigures } from "../figures/job.js";
import { jobActions } from "../parts/actions.js";
import { headlines } from "../parts/describe.js";
import { workHeading } from "../parts/identity.js";
import { callout, emptyState, readouts } from "../parts/layout.js";
import { livePage } from "../parts/live-page.js";
import { resultTables } from "../parts/results.js";
import { hasEnded, jobProgress } from "../parts/status.js";
import { jobSlicePanel } from "../pictures/slice.js";
import { canReplay, walkPanel } from "../pictures/walk.js";

/** @param {Job} job */
function overview(job) {
  const tiles = headlines(job).map(({ symbol, name, value }) => ({
    label: `${name}, ${symbol}`,
    value,
  }));
  const waiting = hasEnded(job)
    ? emptyState("No results", "The job ended before it had counted a walk.")
    : emptyState("No results yet", "The plots appear with the first walks that are counted.");
  return [
    ...workHeading(job, jobActions(job), jobProgress(job)),
    job.error && callout("bad", "The job failed:", job.error),
    !job.result && !job.error && waiting,
    readouts(tiles),
    ...(job.result?.warnings ?? []).map(({ message }) => callout("caution", "Warning.", message)),
  ];
}

/**
 * @param {Job} job
 * @param {AbortSignal} signal
 */
function picture(job, signal) {
  if (job.spec.medium) return jobSlicePanel(job, signal);
  return canReplay(job) ? walkPanel(job, signal) : null;
}

/** @param {Visit} visit */
export function jobView(visit) {
  const { id, signal } = visit;

  /** @type {SeriesRow[]} */
  let series = [];
  let plotted = "";
  /** @type {HTMLElement | null} */
  let illustration = null;

  /**
   * @param {Job} job
   * @param {import("../parts/live-page.js").Sections["showFigures"]} showFigures
   */
  async function plot(job, showFigures) {
    const stage = `${job.state} ${job.progress.done} ${job.result?.walks}`;
    if (stage === plotted) return;
    const [rows, times] = await Promise.all([
      get(`v1/jobs/${id}/series`, { signal, query: { after: series.at(-1)?.seq } }),
      get(`v1/jobs/${id}/times`, { signal }),
    ]);
    series = series.concat(rows);
    showFigures(jobFigures(job, series, times));
    plotted = stage;
  }

  return livePage(visit, "jobs", async (/** @type {Job} */ job, sections) => {
    const { top, plots, tables, showFigures } = sections;
    await plot(job, showFigures);
    refresh(top, overview(job));
    refresh(tables, resultTables(job));
    if (!illustration) {
      illustration = picture(job, signal);
      if (illustration) plots.append(illustration);
    }
  });
}
