/* The fit of a power law with corrections to scaling, for both methods:
 *
 *     y = a + slope x + the sum over j of b_j (l / length)^(omega + j / 2),
 *
 * where y and x are logarithms, and l is two lattice spacings.
 *
 * No choice of terms or of a smallest length is left to be made, since a fit with too few terms can
 * look good and be many errors off. All the terms are there, each b_j held towards 0 by a prior
 * width. Precise data then fix the first few and rough data none, while the high powers take the
 * smallest lengths out of the fit just as far as their precision requires.
 *
 * The slope is a weighted sum of the y, so its error has two exact parts. One is chance. The other,
 * the systematic error, is what corrections of the prior's size do to that sum: it is the spread
 * over every form and range that the data allow.
 */
#ifndef ENGINE_SCALING_H
#define ENGINE_SCALING_H

#include "tally/tally.h"

/* Lengths below this are left out. */
#define SCALING_SHORTEST 4.0

struct scaling_data {
    int dimension;   /* which sets omega */
    bool of_samples; /* and not of walks */
    int count;
    double x[TALLY_ROWS], y[TALLY_ROWS], length[TALLY_ROWS]; /* by ascending length */
    double covariance[TALLY_ROWS][TALLY_ROWS];               /* of the y */
};

struct scaling_fit {
    pw_fitted slope;
    double weights[TALLY_ROWS]; /* of each y in the slope */
    double fitted[TALLY_ROWS];  /* each y as the fit has it */
    bool poor; /* chance gives so large a chi-squared less than once in a thousand times */
};

/* Whether so many lengths, from the first to the last, can bear the fit. */
static inline bool scaling_range_suffices(int count, double first, double last) {
    return count >= 3 && last >= 4 * first;
}

/* False if the data cannot bear it. */
bool pw_fit_scaling(const struct scaling_data *data, struct scaling_fit *fit);

#endif
