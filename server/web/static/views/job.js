// One job, live. It asks only for series rows that it lacks, and only when the job has moved on.

import { get } from "../base/api.js";
import { h, refresh } from "../base/dom.js";
import { jobFigures } from "../figures/job.js";
import { jobActions } from "../parts/actions.js";
import { headlines } from "../parts/headlines.js";
import { workHeading } from "../parts/identity.js";
import { rowKeeper } from "../parts/job-rows.js";
import { callout, emptyState, place, readouts } from "../parts/layout.js";
import { livePage } from "../parts/live-page.js";
import { resultTables } from "../parts/results.js";
import { jobSource } from "../parts/sources.js";
import { hasEnded, jobProgress } from "../parts/status.js";
import { axesWithFields, fieldPanel } from "../pictures/field.js";
import { jobSlicePanel } from "../pictures/slice.js";
import { canReplay, walkPanel } from "../pictures/walk.js";

/** @param {Job} job */
function overview(job) {
  const tiles = headlines(job).map(({ symbol, name, value }) => ({
    label: `${name}, ${symbol}`,
    value,
  }));
  const waiting = hasEnded(job)
    ? emptyState("No results", "The job ended before it had an estimate.")
    : emptyState("No results yet", "The plots appear with the first estimate.");
  const compare = h("a", { class: "button", href: place("compare", { jobs: job.id }) }, "Compare…");
  return [
    ...workHeading(job, [compare, ...jobActions(job)], jobProgress(job)),
    job.error && callout("bad", job.result ? "Cut short:" : "The job failed:", job.error),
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

  const rowsOf = rowKeeper(signal);
  /** @type {SeriesRow[]} */
  let series = [];
  let plotted = "";
  /** @type {HTMLElement | null} */
  let illustration = null;
  /** @type {ReturnType<typeof fieldPanel> | undefined} */
  let field;

  /**
   * @param {Job} job
   * @param {HTMLElement} plots
   */
  function illustrate(job, plots) {
    if (!illustration) {
      illustration = picture(job, signal);
      if (illustration) plots.append(illustration);
    }
    if (!field && axesWithFields(job).length > 0) {
      field = fieldPanel(job, signal);
      plots.append(field.element);
    }
    field?.update(job);
  }

  return livePage(visit, "jobs", async (/** @type {Job} */ job, sections) => {
    const { top, plots, tables, showFigures } = sections;
    const stage = JSON.stringify([job.name, job.state, job.progress.done, job.result]);
    const rows = await rowsOf(job);
    if (stage !== plotted) {
      const query = { after: series.at(-1)?.seq };
      series = series.concat(await get(`v1/jobs/${id}/series`, { signal, query }));
      showFigures(jobFigures(job, rows, series), [jobSource(job)]);
      plotted = stage;
    }
    refresh(top, overview(job));
    refresh(tables, resultTables(job, rows));
    illustrate(job, plots);
  });
}
