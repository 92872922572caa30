// Hands files to the user, with a record of what made them.

import { fetchBlob } from "./api.js";
import { complain } from "./notice.js";
import { withText } from "./png.js";

/** @typedef {string | number | null | undefined} Cell */

/**
 * @param {string} name
 * @param {Blob} content
 */
export function download(name, content) {
  const link = document.createElement("a");
  link.download = name;
  link.href = URL.createObjectURL(content);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/**
 * Saves a reply of the daemon's. A plain link would not carry the token.
 * @param {string} name
 * @param {string} path
 * @param {import("./api.js").Options["query"]} query
 */
export function downloadFrom(name, path, query) {
  return fetchBlob("GET", path, { query, patient: true }).then(
    (content) => download(name, content),
    complain,
  );
}

/**
 * RFC 4180, with an apostrophe before any text that a spreadsheet would take for a formula.
 * @param {Cell} value
 */
function csvCell(value) {
  if (typeof value !== "string") return String(value ?? "");
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/**
 * Without commas or "#", as in the daemon's CSV, for readers that know no quoting.
 * @param {Cell} value
 */
function plain(value) {
  if (typeof value !== "string") return value;
  return value.replaceAll(";", "\\u003b").replaceAll("#", "\\u0023").replaceAll(",", ";");
}

/**
 * A table with last columns that say where each row is from. A spec is long, so it stands only in
 * the first row of its source.
 * @param {string[]} header
 * @param {{cells: Cell[], source?: Source}[]} rows
 * @returns {Cell[][]}
 */
export function traced(header, rows) {
  const seen = new Set();
  const lines = rows.map(({ cells, source }) => {
    const spec = source && !seen.has(source) ? JSON.stringify(source.spec) : null;
    seen.add(source);
    const trace = [source?.id, source?.seed, source?.version, source?.stream, source?.image, spec];
    return [...cells, ...trace.map(plain)];
  });
  return [[...header, "source", "source_seed", "version", "stream", "image", "spec"], ...lines];
}

/**
 * @param {string} stem
 * @param {Cell[][]} rows the header first
 */
export function downloadCsv(stem, rows) {
  const lines = rows.map((row) => `${row.map(csvCell).join(",")}\r\n`);
  download(`${stem}.csv`, new Blob(lines, { type: "text/csv" }));
}

/**
 * @param {string} stem
 * @param {HTMLCanvasElement} canvas
 * @param {object[]} sources
 */
export function downloadPng(stem, canvas, sources) {
  const record = JSON.stringify(sources);
  canvas.toBlob((png) => png && download(`${stem}.png`, withText(png, "Source", record)));
}

/**
 * @param {string} stem
 * @param {unknown} content
 */
export function downloadJson(stem, content) {
  const text = `${JSON.stringify(content, null, 2)}\n`;
  download(`${stem}.json`, new Blob([text], { type: "application/json" }));
}
