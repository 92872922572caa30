/* Means of a tally, and the standard error of any function of them.
 *
 * The rows of a tally come from the same walks, so they are correlated. The jackknife allows for
 * that by forming a statistic again and again, each time without one block of walks.
 */
#ifndef ENGINE_JACKKNIFE_H
#define ENGINE_JACKKNIFE_H

#include "estimate/standard.h"
#include "image/medium.h"
#include "model/rows.h"

enum {
    DECADE = 3,      /* rows per factor of ten in time */
    ORIGIN = -1,     /* as a row, like any below it: the start of the walks */
    EVERY_BLOCK = -1 /* as the block left out: none */
};

/* A tally made ready for estimating. It borrows the model and the tally. */
struct evidence {
    const pw_model *model;
    const struct medium_facts *image; /* NULL for a lattice */
    const struct tally *tally;
    bool extrapolates; /* as pw_plan_extrapolates */
    int dimension;
    int last; /* the row at the walk time */
    struct tally_cell totals[PW_MAX_TIMES];
};

void pw_evidence_init(struct evidence *evidence, const pw_plan *plan, const struct tally *tally);

/* The walks of all blocks but one. */
struct replica {
    const struct evidence *evidence;
    int left_out;
};

/* NaN if the row has no walks, and 0 at the origin. */
double pw_replica_mean(struct replica replica, int row, enum quantity quantity);

/* The time really used, which is the t of every formula. */
double pw_replica_time(struct replica replica, int row);

/* What turns the D_w of a row's walks into a lattice's conductivity. */
double pw_replica_weight(struct replica replica, int row);

/* p' of Eq. 39, or f'_w of Eq. A12. */
double pw_replica_percolating_fraction(struct replica replica, int row);

/* Which of a family of statistics is meant. */
struct query {
    int row;
    int earlier;           /* the row that it is compared with, if any */
    int which;             /* an axis, or a kind of exponent */
    const double *weights; /* for a sum over the rows from `earlier` to `row` */
};

typedef double statistic(struct replica replica, struct query query);

/* The error is NaN if it takes every block to form the value. */
pw_estimate pw_jackknife(const struct evidence *evidence, statistic *form, struct query query);

/* A plain mean, with its error from the exact second moment. */
pw_estimate pw_mean_of(uint64_t count, fixed sum, fixed squares);

/* The same for one of the first TALLY_SQUARED quantities. */
pw_estimate pw_evidence_mean(const struct evidence *evidence, int row, enum quantity quantity);

/* The percolating fraction, with its binomial error. */
pw_estimate pw_evidence_percolating_fraction(const struct evidence *evidence, int row);

#endif
