#include "estimate/standard.h"

/* From Wang et al., arXiv:1302.0421, for d = 3, and arXiv:2004.11289 for d = 4 and 5. */
static const struct standard STANDARDS[PW_MAX_DIMENSION + 1] = {
    [1] = {{1, 0}, {0, 0}},
    [2] = {{3.0 / 4, 0}, {5.0 / 48, 0}},
    [3] = {{1.1410, 0.0015}, {0.47705, 0.00015}},
    [4] = {{1.461, 0.005}, {0.9554, 0.0007}},
    [5] = {{1.743, 0.010}, {1.4740, 0.0014}},
    [6] = {{2, 0}, {2, 0}},
};

const struct standard *pw_standard(int dimension) {
    return &STANDARDS[dimension];
}

/* factor x + offset, with a further systematic error. */
static pw_fitted derive(pw_fitted x, double factor, double offset, double further) {
    if (!isfinite(x.value + x.error))
        return NOT_FITTED;
    return (pw_fitted){factor * x.value + offset, factor * x.error,
                       sqrt(square(factor * x.systematic) + square(further))};
}

static pw_fitted times_nu(const struct standard *standard, pw_fitted over_nu) {
    const double nu = 1 / standard->inverse_nu.value;
    return derive(over_nu, nu, 0, over_nu.value * square(nu) * standard->inverse_nu.error);
}

pw_scaling pw_scaling_from(const pw_model *model, pw_fitted over_nu) {
    const struct standard *standard = pw_standard(model->dimension);
    const pw_estimate beta = standard->beta_over_nu;
    if (model->limit == PW_SUPERCONDUCTOR)
        return (pw_scaling){NOT_FITTED, NOT_FITTED, NOT_FITTED, over_nu,
                            times_nu(standard, over_nu)};
    pw_fitted d_w = derive(over_nu, 1, 2 - beta.value, beta.error); /* Eq. 18 */
    return (pw_scaling){over_nu, times_nu(standard, over_nu), d_w, NOT_FITTED, NOT_FITTED};
}

pw_scaling pw_scaling_from_d_w(const pw_model *model, pw_fitted d_w) {
    const pw_estimate beta = pw_standard(model->dimension)->beta_over_nu;
    /* Over all clusters, d_w* = d_w (1 - beta/2nu); exponents.c has the reason. */
    const double share = model->ensemble == PW_ALL ? 0.5 : 0;
    pw_scaling scaling = pw_scaling_from(model, derive(d_w, 1 - share * beta.value, beta.value - 2,
                                                       (1 - share * d_w.value) * beta.error));
    scaling.d_w = derive(d_w, 1, 0, 0);
    return scaling;
}
