/* Sums over units, in integers, so that any split of the units adds up to the same bits.
 *
 * A tally has a row per scale. Each row keeps its sums apart by block (unit number modulo
 * TALLY_BLOCKS), which is what the jackknife leaves out in turn.
 */
#ifndef ENGINE_TALLY_H
#define ENGINE_TALLY_H

#include "percwalk.h"
#include "tally/codec.h"
#include "tally/fixed.h"

enum {
    TALLY_BLOCKS = 64,
    TALLY_ROWS = PW_MAX_TIMES,
    TALLY_QUANTITIES = 14, /* the most that a row sums; model/rows.h names them */
    TALLY_SQUARED = 5,     /* the first so many have their squares summed too */
    TALLY_FOLLOWED = 2     /* the one that the convergence series follows, in the last row */
};

struct tally_shape {
    int row_count;
    int quantities;
    double gain;               /* by which the followed quantity has been multiplied */
    double scales[TALLY_ROWS]; /* ascending: each row's time or size */
};

struct sample {
    double value[TALLY_QUANTITIES];
};

/* One attempt at a unit. */
struct outcome {
    bool inactive;   /* a node with no conducting bond: counted, never averaged */
    int percolating; /* the first this many rows found it percolating, the others finite */
    int sampled;     /* the first this many rows average it */
    struct sample samples[TALLY_ROWS];
};

/* Counts the attempt as percolating, finite or neither in a row. */
static inline void outcome_count(const struct outcome *outcome, int row, uint64_t *n_pc,
                                 uint64_t *n_fc) {
    *n_pc += row < outcome->percolating;
    *n_fc += row >= outcome->percolating && !outcome->inactive;
}

struct tally_cell {
    uint64_t units, n_pc, n_fc, n_inactive;
    fixed sum[TALLY_QUANTITIES]; /* read with fixed_value */
};

struct tally_row {
    struct tally_cell blocks[TALLY_BLOCKS];
    fixed squares[TALLY_SQUARED]; /* over all blocks; read with fixed_square_value */
};

struct tally {
    struct tally_shape shape;
    struct tally_row rows[];
};

/* An empty tally, to be released with free(), or NULL. */
struct tally *pw_tally_new(const struct tally_shape *shape);

void pw_tally_record(struct tally *tally, uint64_t unit, const struct outcome *outcome);
void pw_tally_add(struct tally *tally, const struct tally *other);

/* The sum of a row's blocks. */
struct tally_cell pw_tally_total(const struct tally_row *row);

void pw_tally_write(const struct tally *tally, struct writer *writer);

/* Fills a tally that was made with the same shape. */
void pw_tally_read(struct tally *tally, struct reader *reader);

#endif
