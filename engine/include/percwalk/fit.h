/* Power laws. Part of <percwalk.h>. */
#ifndef PERCWALK_FIT_H
#define PERCWALK_FIT_H

#include "result.h"

typedef struct pw_point {
    double x;
    pw_estimate y;
} pw_point;

/* y = amplitude * x^exponent. */
typedef struct pw_fit {
    pw_estimate exponent, amplitude;
    double chi2;
    int degrees_of_freedom;
} pw_fit;

/* A weighted fit to the points whose x, y and error are all positive. False if fewer than two
 * different x remain. */
bool pw_fit_power_law(const pw_point *points, size_t count, pw_fit *fit);

/* What the paper conjectures for a dimension; NaN where its formulas say nothing. */
typedef struct pw_conjectures {
    double u;        /* Eq. 15 */
    double t;        /* Eq. 29 */
    double s;        /* Eq. 27, with that t and u */
    double t_over_s; /* Eq. 28 */
} pw_conjectures;

pw_conjectures pw_conjectures_for(int dimension);

#endif
