// One job, live. It asks only for series rows that it lacks, and only when the job has moved on.

import { get } from "../base/api.js";
import { h, refresh } from "../base/dom.js";
import { BRISK, IDLE, poll } from "../base/poll.js";
import { jobFigures } from "../figures/job.js";
import { jobActions } from "../parts/actions.js";
import { headlines } from "../parts/describe.js";
import { workHeading } from "../parts/identity.js";
import { callout, emptyState, readouts } from "../parts/layout.js";
import { resultTables } from "../parts/results.js";
import { hasEnded, isActive, jobProgress } from "../parts/status.js";
import { jobSlicePanel } from "../pictures/slice.js";
import { canReplay, walkPanel } from "../pictures/walk.js";
import { createGallery } from "../plot/gallery.js";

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
export function jobView({ page, id, signal }) {
  const [top, plots, tables] = [
    h("div"),
    h("div", { class: "gallery" }),
    h("div", { class: "tables" }),
  ];
  page.append(top, plots, tables);
  const showFigures = createGallery(plots, `percwalk-${id}`, signal);

  /** @type {SeriesRow[]} */
  let series = [];
  let plotted = "";
  /** @type {HTMLElement | null} */
  let illustration = null;

  /** @param {Job} job */
  async function plot(job) {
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

  return poll(signal, async () => {
    /** @type {Job} */
    const job = await get(`v1/jobs/${id}`, { signal });
    await plot(job);
    refresh(top, overview(job));
    refresh(tables, resultTables(job));
    if (!illustration) {
      illustration = picture(job, signal);
      if (illustration) plots.append(illustration);
    }
    return isActive(job) ? BRISK : IDLE;
  });
}
