/* Critical exponents from walks at the threshold. */
#ifndef ENGINE_EXPONENTS_H
#define ENGINE_EXPONENTS_H

#include "estimate/jackknife.h"

enum exponent { D_W, T_OVER_NU, T, D_S, VISITED_DIMENSION, BETA_OVER_NU, BETA_OVER_NU_R2 };

/* The row from which another's local exponent is measured. */
static inline int row_a_decade_before(int row) {
    return row > DECADE ? row - DECADE : 0;
}

/* d_w from the slope of ln<R^2> against ln t over the decade up to `row`, or what there is of it.
 */
pw_estimate pw_local_d_w(const struct evidence *evidence, int row);

/* How far an exponent's slope is likely to be from its limit. */
double pw_remaining_drift(const struct evidence *evidence, enum exponent exponent);

/* Fills in has_exponents, paper, slope and drift. */
void pw_estimate_exponents(const struct evidence *evidence, pw_result *result);

/* Fills in has_scaling, scaling and each row's fitted_d_w, once the rows' means are there. */
void pw_estimate_walk_scaling(const struct evidence *evidence, pw_result *result);

#endif
