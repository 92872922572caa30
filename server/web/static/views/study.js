// One study, live: its fits, its jobs' curves together, and its table.

import { get } from "../base/api.js";
import { button, h, refresh } from "../base/dom.js";
import { downloadFrom } from "../base/download.js";
import { estimateOf, number } from "../base/format.js";
import { typeset } from "../base/notation.js";
import { exponentSymbol, studyFigures } from "../figures/study.js";
import { studyActions } from "../parts/actions.js";
import { fieldSymbol, fieldValue, variedField } from "../parts/describe.js";
import { workHeading } from "../parts/identity.js";
import { rowKeeper } from "../parts/job-rows.js";
import { jobsTable } from "../parts/jobs-table.js";
import { callout, note, numberTable, panel, place, readouts } from "../parts/layout.js";
import { livePage } from "../parts/live-page.js";
import { studySource } from "../parts/sources.js";
import { studyProgress } from "../parts/status.js";
import { MOST_CURVES } from "../plot/palette.js";

/** @param {Fit} fit */
function fitReadouts(fit) {
  const symbol = exponentSymbol(fit);
  const { conjecture, chi2, degrees_of_freedom: freedom } = fit;
  const items = [{ label: `${symbol}, fitted`, value: estimateOf(fit, "exponent") }];
  if (conjecture)
    items.push({ label: `${symbol}, ${conjecture.source}`, value: number(conjecture.value, 4) });
  items.push({ label: "Amplitude", value: estimateOf(fit, "amplitude") });
  items.push({ label: "$χ$² / degrees of freedom", value: `${number(chi2, 3)} / ${freedom}` });
  return readouts(items);
}

/**
 * @param {Study} study
 * @param {Job[]} shown the jobs whose curves are drawn
 */
function overview(study, shown) {
  const { fits } = study;
  const address = place("compare", { jobs: shown.map(({ id }) => id).join() });
  const compare = h("a", { class: "button", href: address }, "Compare…");
  const failed = study.table.filter(({ error }) => error);
  const warned = study.table.filter(({ warnings }) => warnings).length;
  const jobs = `of ${study.table.length} jobs`;
  return [
    ...workHeading(study, [compare, ...studyActions(study)], studyProgress(study)),
    // Any two points lie on a power law, so theirs makes no headline.
    ...fits.filter(({ degrees_of_freedom }) => degrees_of_freedom > 0).map(fitReadouts),
    failed.length > 0 && callout("bad", `${failed.length} ${jobs} failed:`, failed[0].error),
    warned > 0 &&
      callout(
        "caution",
        `Warnings on ${warned} ${jobs}.`,
        "The table names them, and each job’s page explains them.",
      ),
    fits.flatMap((fit) =>
      fit.warnings.map(({ message }) => callout("caution", "The fit.", message)),
    ),
  ];
}

/**
 * @param {Study} study
 * @param {Job[]} jobs
 */
function table(study, jobs) {
  const field = variedField(study);
  /** @param {Job} job @param {number} i */
  const name = ({ id }, i) =>
    h("a", { href: place(`jobs/${id}`) }, fieldValue(study.vary[field][i]));
  const save = () =>
    downloadFrom(`percwalk-${study.id}.csv`, `v1/studies/${study.id}/table`, { format: "csv" });
  return panel(
    "Jobs",
    jobsTable(fieldSymbol(field), jobs, name),
    h("div", { class: "buttons" }, button("Download the table as CSV", save)),
  );
}

/** @param {Study} study */
function conjecturesTable({ conjectures }) {
  if (!conjectures) return null;
  const symbols = {
    u: "$u$ (Eq. 15)",
    s: "$s$ (Eq. 27)",
    t_over_s: "$t$/$s$ (Eq. 28)",
    t: "$t$ (Eq. 29)",
  };
  const rows = Object.entries(symbols)
    .filter(([key]) => conjectures[key] !== null)
    .map(([key, symbol]) => [typeset(symbol), number(conjectures[key], 5)]);
  const caveat = note("Conjectures for this dimension, not measurements.");
  return rows.length > 0 && panel("The paper’s conjectures", numberTable([], rows), caveat);
}

/** @param {Visit} visit */
export function studyView(visit) {
  const { id, signal } = visit;
  const rowsOf = rowKeeper(signal);
  /** @type {Job[]} */
  let jobs = [];
  let plotted = "";

  /**
   * @param {Study} study
   * @returns {Promise<Job[]>} in the order of its table
   */
  async function fetchJobs({ table: rows }) {
    /** @type {{jobs: Job[]}} */
    const reply = await get("v1/jobs", { signal, query: { study: id, limit: rows.length } });
    return rows.flatMap((row) => reply.jobs.filter((job) => job.id === row.job));
  }

  return livePage(visit, "studies", async (/** @type {Study} */ study, sections) => {
    const { top, tables, showFigures } = sections;
    const [field, stage] = [variedField(study), JSON.stringify([study.name, study.table])];
    const stride = Math.ceil(study.table.length / MOST_CURVES);
    /** @param {unknown} _ @param {number} i */
    const isShown = (_, i) => i % stride === 0;
    if (stage !== plotted) {
      jobs = await fetchJobs(study);
      const values = study.vary[field].filter(isShown);
      const members = (study.spec.phases ? [] : jobs.filter(isShown)).map(async (job, i) => ({
        job,
        rows: await rowsOf(job),
        label: `${fieldSymbol(field)} = ${fieldValue(values[i])}`,
      }));
      showFigures(studyFigures(study, jobs, await Promise.all(members)), [studySource(study)]);
      plotted = stage;
    }
    refresh(top, overview(study, jobs.filter(isShown)));
    refresh(tables, table(study, jobs), conjecturesTable(study));
  });
}
