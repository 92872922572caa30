// Hands files made in the page to the user.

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
 * RFC 4180, with an apostrophe before any text that a spreadsheet would take for a formula.
 * @param {string | number | null | undefined} value
 */
function csvCell(value) {
  if (typeof value !== "string") return String(value ?? "");
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/**
 * @param {string} stem
 * @param {(string | number | null | undefined)[][]} rows the header first
 */
export function downloadCsv(stem, rows) {
  const lines = rows.map((row) => `${row.map(csvCell).join(",")}\r\n`);
  download(`${stem}.csv`, new Blob(lines, { type: "text/csv" }));
}

/**
 * @param {string} stem
 * @param {HTMLCanvasElement} canvas
 */
export function downloadPng(stem, canvas) {
  canvas.toBlob((content) => content && download(`${stem}.png`, content));
}

/**
 * @param {string} stem
 * @param {unknown} content
 */
export function downloadJson(stem, content) {
  const text = `${JSON.stringify(content, null, 2)}\n`;
  download(`${stem}.json`, new Blob([text], { type: "application/json" }));
}
