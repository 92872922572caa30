// CPU time and disk by owner. The daemon tells an admin of everyone, and others of themselves.

import { get } from "../base/api.js";
import { button, h, refresh } from "../base/dom.js";
import { downloadFrom } from "../base/download.js";
import { bytes, count, duration } from "../base/format.js";
import { IDLE, poll } from "../base/poll.js";
import { isAdmin } from "../base/session.js";
import {
  emptyState,
  note,
  numberTable,
  pageHeading,
  panel,
  place,
  readouts,
} from "../parts/layout.js";

/** @type {[key: string, label: string, write: (value: number) => string][]} */
const TOTALS = [
  ["jobs", "Jobs", count],
  ["cpu_seconds", "CPU time", (seconds) => (seconds > 0 ? duration(seconds) : "0")],
  ["disk_bytes", "Disk", bytes],
];

/** @type {typeof TOTALS} */
const COLUMNS = [
  ...TOTALS,
  ["database_bytes", "Results", bytes],
  ["media_bytes", "Images", bytes],
  ["field_bytes", "Fields", bytes],
];

/** @param {Usage[]} rows */
function totals(rows) {
  return readouts(
    TOTALS.map(([key, label, write]) => ({
      label,
      value: write(rows.reduce((sum, row) => sum + row[key], 0)),
    })),
  );
}

/** @param {Usage[]} rows */
function table(rows) {
  const cells = rows
    .toSorted((a, b) => b.cpu_seconds - a.cpu_seconds)
    .map((row) => [
      h("a", { href: place("jobs", { owner: row.owner }) }, row.owner),
      ...COLUMNS.map(([key, , write]) => write(row[key])),
    ]);
  return panel(
    "By owner",
    numberTable(["Owner", ...COLUMNS.map(([, label]) => label)], cells),
    note(
      "CPU time includes that of deleted jobs. Disk is the sum of the last three, and an image counts for its first uploader.",
      !isAdmin() && "Only an admin sees the other owners.",
    ),
  );
}

/** @param {Visit} visit */
export function usageView({ page, signal }) {
  const save = () => downloadFrom("percwalk-usage.csv", "v1/usage", { format: "csv" });
  const holder = h("div");
  page.append(pageHeading("Usage", button("Download as CSV", save)), holder);
  return poll(signal, async () => {
    /** @type {Usage[]} */
    const rows = await get("v1/usage", { signal });
    if (rows.length > 0) refresh(holder, totals(rows), table(rows));
    else refresh(holder, emptyState("Nothing used yet", "Jobs and images are counted here."));
    return IDLE;
  });
}
