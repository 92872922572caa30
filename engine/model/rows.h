/* What a plan's tallies hold: their rows, and the meaning of each quantity. */
#ifndef ENGINE_ROWS_H
#define ENGINE_ROWS_H

#include "tally/tally.h"

/* What a walk shows at one time. Every model has the first TALLY_SQUARED of these. */
enum quantity {
    Q_EXCESS, /* the time really used, less the row's time */
    Q_R,
    Q_R2 = TALLY_FOLLOWED,
    Q_MOVES,
    Q_SITES,
    /* Images only: products of the displacements along two axes. */
    Q_X00 = TALLY_SQUARED,
    Q_X11,
    Q_X22,
    Q_X01,
    Q_X02,
    Q_X12,
    /* Images only: for each axis, a control variate whose mean is exactly 0. */
    Q_C0,
    Q_C1,
    Q_C2
};

/* What a unit shows at one size: each is a mean over its samples of that size. A sample's value
 * is the mean over its axes of the conductivity, or resistivity, times the shape's `gain`. Its
 * share is that of its axes along which the value is not 0. */
enum sample_quantity {
    S_WRAPPED, /* the share of axes round which a cluster winds */
    S_STALLED,
    S_VALUE = TALLY_FOLLOWED,
    S_WRAPPED_SQUARED,
    S_SHARE,
    S_SHARE_SQUARED,
    S_VALUE_SHARE,
    S_SMALL_SQUARED, /* the value's square times SMALL_SQUARE_SCALE, if it is below LARGE_VALUE */
    S_LARGE_SQUARED  /* and otherwise times LARGE_SQUARE_SCALE */
};

/* Values span up to twelve decades, and one sum cannot hold the squares of them all. Two keep every
 * digit that matters, and have room for 2^35 units. */
#define LARGE_VALUE 0x1p10
#define SMALL_SQUARE_SCALE 0x1p40
#define LARGE_SQUARE_SCALE 0x1p-12

/* The rows of a stage that has this walk time. A solved lattice has one for each size. */
struct tally_shape pw_plan_rows(const pw_plan *plan, double walk_time);

/* A walk has a row at each of T x (1, 1/2, 1/5) x 10^-k down to 1. So row i - 3 is a decade before
 * row i, and the row before the last is at T/2. */
struct tally_shape pw_walk_rows(const pw_model *model, double walk_time);

#endif
