/* Logarithms and powers that give the same bits on every machine.
 *
 * The C library's differ between versions, and glibc even picks them by CPU. These use only
 * operations that IEEE 754 rounds exactly. pw_log and pw_exp are good to a few units in the last
 * place.
 */
#ifndef ENGINE_MATHS_H
#define ENGINE_MATHS_H

#include <math.h>

/* NaN unless x is positive and finite. */
double pw_log(double x);

double pw_exp(double x);

/* NaN unless x is positive and finite. */
double pw_pow(double x, double y);

/* By repeated multiplication, so any x will do; n must not be negative. */
double pw_pow_whole(double x, int n);

/* By how many standard deviations of a normal variable a chi-squared is too large, by Wilson and
 * Hilferty's approximation. */
double pw_chi2_deviation(double chi2, int degrees_of_freedom);

static inline double square(double x) {
    return x * x;
}

/* x if it is finite, else NAN itself: the NaN that 0/0 makes has a sign that depends on the CPU. */
static inline double finite_or_nan(double x) {
    return isfinite(x) ? x : NAN;
}

#endif
