/* The stretches of a walk over which its rows are measured.
 *
 * A walk of one lap has one time origin. Walkers start in their steady state, so in a longer walk
 * any moment may serve as well: there are then eight origins a lap, and a row's sample is the mean
 * over every window of its length that starts at one of them and ends within the walk.
 */
#ifndef ENGINE_WINDOWS_H
#define ENGINE_WINDOWS_H

#include "walk/voxel/batch.h"

enum { WINDOW_ORIGINS = 8, WINDOW_RING = WINDOW_ORIGINS + 1 };

struct window_row {
    uint64_t steps;
    uint64_t count;  /* of windows in a walk */
    uint64_t closed; /* so far */
    double excess;
    double free_square[3]; /* the mean square displacement if no attempt fails */
    struct sample sums[BATCH_LANES];
};

struct windows {
    const pw_medium *medium;
    int row_count;
    uint64_t spacing; /* steps from one origin to the next */
    uint64_t opened;  /* origins passed so far */
    struct displacements origins[WINDOW_RING];
    struct window_row rows[PW_MAX_TIMES];
};

void pw_windows_init(struct windows *windows, const struct task *task);

/* Clears the sums for a batch that has just been placed. */
void pw_windows_begin(struct windows *windows, const struct batch *batch);

/* Opens and closes the windows that are due `now`, in steps from the start. Returns when the next
 * one is, or 0 if the walks are over. Call it first at 0. */
uint64_t pw_windows_visit(struct windows *windows, const struct batch *batch, uint64_t now);

void pw_windows_outcome(const struct windows *windows, int lane, struct outcome *outcome);

#endif
