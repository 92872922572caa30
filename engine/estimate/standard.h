/* The standard exponents of percolation's geometry, and what follows from a measured one by them.
 */
#ifndef ENGINE_STANDARD_H
#define ENGINE_STANDARD_H

#include "base/maths.h"
#include "percwalk.h"

#define NO_ESTIMATE ((pw_estimate){NAN, NAN})
#define NOT_FITTED ((pw_fitted){NAN, NAN, NAN})

static inline double relative_error_of(pw_estimate estimate) {
    return estimate.value > 0 && estimate.error >= 0 ? estimate.error / estimate.value : INFINITY;
}

struct standard {
    pw_estimate inverse_nu, beta_over_nu;
};

const struct standard *pw_standard(int dimension);

/* All that follows from t/nu or, in the superconductor limit, from s/nu. The errors of the standard
 * values count as systematic. */
pw_scaling pw_scaling_from(const pw_model *model, pw_fitted over_nu);

/* The same from the d_w of a model's walks. */
pw_scaling pw_scaling_from_d_w(const pw_model *model, pw_fitted d_w);

#endif
