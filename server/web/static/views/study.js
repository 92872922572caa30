// One study, live: its fits, its jobs' curves together, and its table.

import { fetchBlob, get } from "../base/api.js";
import { button, h, refresh } from "../base/dom.js";
import { download } from "../base/download.js";
import { count, estimateOf, number } from "../base/format.js";
import { typeset } from "../base/notation.js";
import { announce } from "../base/notice.js";
import { exponentSymbol, studyColumns, studyFigures } from "../figures/study.js";
import { studyActions } from "../parts/actions.js";
import { fieldSymbol, fieldValue, variedField } from "../parts/describe.js";
import { workHeading } from "../parts/identity.js";
import { callout, numberTable, panel, place, readouts } from "../parts/layout.js";
import { livePage } from "../parts/live-page.js";
import { stateBadge, studyProgress } from "../parts/status.js";

/** More curves than this could not be told apart, and each costs a request. */
const MOST_CURVES = 12;

/** @param {Fit} fit */
function fitReadouts(fit) {
  const symbol = exponentSymbol(fit);
  const { conjecture, chi2, degrees_of_freedom: freedom } = fit;
  const items = [{ label: `${symbol}, fitted`, value: estimateOf(fit, "exponent") }];
  if (conjecture)
    items.push({ label: `${symbol}, ${conjecture.source}`, value: number(conjecture.value, 4) });
  items.push({ label: "Amplitude", value: estimateOf(fit, "amplitude") });
  if (freedom > 0)
    items.push({ label: "$χ$² / degrees of freedom", value: `${number(chi2, 3)} / ${freedom}` });
  return readouts(items);
}

/** @param {Study} study */
function overview(study) {
  const failed = study.table.filter(({ error }) => error);
  const warned = study.table.filter(({ warnings }) => warnings).length;
  const jobs = `of ${study.table.length} jobs`;
  return [
    ...workHeading(study, studyActions(study), studyProgress(study)),
    ...study.fits.map(fitReadouts),
    failed.length > 0 && callout("bad", `${failed.length} ${jobs} failed:`, failed[0].error),
    warned > 0 &&
      callout(
        "caution",
        `Warnings on ${warned} ${jobs}.`,
        "The table names them, and each job’s page explains them.",
      ),
    study.fits.flatMap((fit) =>
      fit.warnings.map(({ message }) => callout("caution", "The fit.", message)),
    ),
  ];
}

/** @param {Study} study */
function table(study) {
  const field = variedField(study);
  const estimates = studyColumns(study);
  const rows = study.table.map((row) => [
    h("a", { href: place(`jobs/${row.job}`) }, fieldValue(row[field])),
    stateBadge(row.state),
    number(row.walk_time),
    count(row.walks ?? 0),
    ...estimates.map(({ column }) => estimateOf(row, column)),
    h("span", { class: "caution" }, row.warnings?.replaceAll(" ", ", ").replaceAll("_", " ")),
  ]);
  const columns = [
    fieldSymbol(field),
    "State",
    "$T$",
    "Walks",
    ...estimates.map(({ label }) => label),
    "Warnings",
  ];
  const save = () =>
    fetchBlob("GET", `v1/studies/${study.id}/table`, { query: { format: "csv" } }).then(
      (content) => download(`percwalk-${study.id}.csv`, content),
      (error) => announce("bad", error.message),
    );
  return panel(
    "Jobs",
    numberTable(columns, rows),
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
  const note = h("p", { class: "note" }, "Conjectures for this dimension, not measurements.");
  return rows.length > 0 && panel("The paper’s conjectures", numberTable([], rows), note);
}

/** @param {Visit} visit */
export function studyView(visit) {
  const { signal } = visit;

  /** @type {Map<string, import("../figures/study.js").Curve>} */
  const curves = new Map();

  /** @param {Estimates} row */
  async function curveOf(row) {
    let curve = curves.get(row.job);
    if (!curve || curve.row.walks !== row.walks) {
      curve = { row, times: row.walks ? await get(`v1/jobs/${row.job}/times`, { signal }) : [] };
      curves.set(row.job, curve);
    }
    return curve;
  }

  return livePage(visit, "studies", async (/** @type {Study} */ study, sections) => {
    const { top, tables, showFigures } = sections;
    const stride = Math.ceil(study.table.length / MOST_CURVES);
    const shown = await Promise.all(study.table.filter((_, i) => i % stride === 0).map(curveOf));
    refresh(top, overview(study));
    showFigures(studyFigures(study, shown));
    refresh(tables, table(study), conjecturesTable(study));
  });
}
