/* Sums over walks, in integers, so that any split of the walks adds up to the same bits.
 *
 * A tally has a row per time. Each row keeps its sums apart by block (unit number modulo
 * TALLY_BLOCKS), which is what the jackknife leaves out in turn.
 */
#ifndef ENGINE_TALLY_H
#define ENGINE_TALLY_H

#include "percwalk.h"
#include "tally/codec.h"
#include "tally/fixed.h"

enum { TALLY_BLOCKS = 64 };

/* What a walk shows at one time. Every model has the first TALLY_SCALARS of these. */
enum quantity {
    Q_EXCESS, /* the time really used, less the row's time */
    Q_R,
    Q_R2,
    Q_MOVES,
    Q_SITES,
    TALLY_SCALARS,
    /* Images only: products of the displacements along two axes. */
    Q_X00 = TALLY_SCALARS,
    Q_X11,
    Q_X22,
    Q_X01,
    Q_X02,
    Q_X12,
    /* Images only: for each axis, a control variate whose mean is exactly 0. */
    Q_C0,
    Q_C1,
    Q_C2,
    TALLY_QUANTITIES
};

struct sample {
    double value[TALLY_QUANTITIES];
};

/* One attempt at a unit, from its seed site to its end. */
struct outcome {
    bool inactive;   /* a node with no conducting bond: counted, never averaged */
    int percolating; /* the first this many rows found it percolating, the others finite */
    int sampled;     /* the first this many rows average it */
    struct sample samples[PW_MAX_TIMES];
};

/* Counts the attempt as percolating, finite or neither at a row's time. */
static inline void outcome_count(const struct outcome *outcome, int row, uint64_t *n_pc,
                                 uint64_t *n_fc) {
    *n_pc += row < outcome->percolating;
    *n_fc += row >= outcome->percolating && !outcome->inactive;
}

struct tally_cell {
    uint64_t walks, n_pc, n_fc, n_inactive;
    fixed sum[TALLY_QUANTITIES]; /* read with fixed_value */
};

struct tally_row {
    struct tally_cell blocks[TALLY_BLOCKS];
    fixed squares[TALLY_SCALARS]; /* over all blocks; read with fixed_square_value */
};

struct tally {
    int row_count;
    int quantities;
    double times[PW_MAX_TIMES]; /* ascending */
    struct tally_row rows[];
};

/* Fills in T x (1, 1/2, 1/5) x 10^-k down to 1, ascending, and returns how many there are. So row
 * i - 3 is a decade before row i, and the row before the last is at T/2. */
int pw_tally_times(double walk_time, double times[PW_MAX_TIMES]);

/* An empty tally, to be released with free(), or NULL. */
struct tally *pw_tally_new(const pw_model *model, double walk_time);

void pw_tally_record(struct tally *tally, uint64_t unit, const struct outcome *outcome);
void pw_tally_add(struct tally *tally, const struct tally *other);

/* The sum of a row's blocks. */
struct tally_cell pw_tally_total(const struct tally_row *row);

void pw_tally_write(const struct tally *tally, struct writer *writer);

/* Fills a tally that was made for the same model and walk time. */
void pw_tally_read(struct tally *tally, struct reader *reader);

#endif
