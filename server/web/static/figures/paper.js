// Numbers from C. DeW. Van Siclen, "Conductivity exponents at the percolation threshold" (2021),
// Secs. V and VI and Table I, to set beside a job's own. They are written as printed there,
// but for s/ν in 3D, which is its s over its ν.

/** @typedef {Record<string, string>} Exponents */

/** @type {Record<number, {threshold: number, walkTime: string, superconductors: string, percolating: Exponents, all?: Exponents}>} */
const SITES = {
  2: {
    threshold: 0.592746,
    walkTime: "10⁷",
    superconductors: "In 2D, $s$ = $t$.",
    percolating: {
      d_w: "2.87038(60)",
      t_over_nu: "0.974542(600)",
      t: "1.29939(80)",
      s_over_nu: "0.974542(600)",
      s: "1.29939(80)",
      d_s: "1.32097(28)",
      visited_dimension: "1.89503",
      beta_over_nu: "0.101027",
      beta_over_nu_r2: "0.100952",
    },
    all: { d_w: "2.97454(60)" },
  },
  3: {
    threshold: 0.311607,
    walkTime: "10⁶",
    superconductors: "Its $s$ is a prediction from that $t$, by Eq. 28.",
    percolating: {
      d_w: "3.84331(193)",
      t_over_nu: "2.32036(193)",
      t: "2.0336(32)",
      s_over_nu: "0.7735",
      s: "0.67787(105)",
      d_s: "1.3129(7)",
      visited_dimension: "2.49848",
      beta_over_nu: "0.454446",
      beta_over_nu_r2: "0.453645",
    },
  },
};

/**
 * Exponents are universal, so those of sites stand beside any lattice of the same dimension.
 * @param {Spec} spec
 */
export function publishedExponents({ dimension, ensemble, limit }) {
  const system = SITES[dimension];
  const values = system?.[ensemble === "all" ? "all" : "percolating"];
  if (!values) return undefined;
  const source = `Published values are the paper’s, from walks on ${dimension}D sites at $T$ = ${system.walkTime}.`;
  return {
    values,
    source: limit === "superconductor" ? `${source} ${system.superconductors}` : source,
  };
}

/**
 * The threshold, if the spec is one of the paper's own systems at threshold.
 * @param {Spec} spec
 */
export function publishedThreshold({ dimension, percolation, p }) {
  return percolation === "site" && p === "critical" ? SITES[dimension]?.threshold : undefined;
}
