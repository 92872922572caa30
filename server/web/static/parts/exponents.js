// The table of a job's exponents: the one to quote, the other kinds, and the paper's own.

import { h } from "../base/dom.js";
import { ABSENT, estimateOf } from "../base/format.js";
import { typeset } from "../base/notation.js";
import { publishedExponents } from "../figures/paper.js";
import { exponentSymbols } from "./describe.js";
import { note, numberTable, panel } from "./layout.js";

/** @param {Job} job */
export function exponentsTable({ spec, result }) {
  if (!result?.exponents) return null;
  const { scaling, slope, paper } = result.exponents;
  const published = publishedExponents(spec);
  /** @type {[string, unknown, (key: string) => import("../base/dom.js").Child][]} */
  const kinds = [
    ["To quote", scaling, (key) => h("strong", {}, estimateOf(scaling, key))],
    ["Slope", slope, (key) => estimateOf(slope, key)],
    ["Drift", slope, (key) => estimateOf(slope, `${key}_drift`)],
    ["Paper’s formula", paper, (key) => estimateOf(paper, key)],
    ["Published", published, (key) => published?.values[key] ?? ABSENT],
  ];
  const columns = kinds.filter(([, present]) => present);
  const rows = Object.entries(exponentSymbols(spec))
    .filter(([key]) => (scaling?.[key] ?? slope?.[key] ?? paper?.[key]) != null)
    .map(([key, symbol]) => [typeset(symbol), ...columns.map(([, , cell]) => cell(key))]);
  return (
    rows.length > 0 &&
    panel(
      "Exponents",
      numberTable(["Exponent", ...columns.map(([title]) => title)], rows),
      note(
        scaling
          ? "Quote the fit with corrections to scaling, with both its errors: chance, then the choice of fit."
          : "The value to quote needs longer or more walks, for a fit with corrections to scaling.",
        slope &&
          "The slope is that of the last decade of time, to quote where there is no fit; its drift is how far it moved from the decade before.",
        paper && "The paper’s formula assumes an amplitude of 1, a bias that its error leaves out.",
        published?.source,
      ),
    )
  );
}
