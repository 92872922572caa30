/* A batch: walks on one image that step together.
 *
 * Every step takes the same time, so walks that start together reach every row's time together and
 * no lane needs a clock of its own. The arrays are by lane, for the vector code in stride.h.
 */
#ifndef ENGINE_BATCH_H
#define ENGINE_BATCH_H

#include <stdalign.h>

#include "image/sealed.h"
#include "walk/kernels.h"
#include "walk/lanes.h"

enum {
    BATCH_LANES = 64,
    BATCH_STRIDE = 112 /* steps: whole margins, and a displacement along an axis fits in a byte */
};

/* How far each walk has come, in voxels and across any number of tiles. */
struct displacements {
    int64_t moved[3][BATCH_LANES];
    int64_t tried[3][BATCH_LANES]; /* the same if no attempt had failed */
    int64_t moves[BATCH_LANES];
};

/* What a step needs to know of its direction: the axis, plus 4 if it is up. */
struct directions {
    alignas(32) uint32_t cell_step[8];
    uint32_t carry[8];      /* the bit of a cell's number that changes if it leaves its brick */
    uint32_t brick_step[8]; /* to add then */
    uint32_t tick[8];       /* the step, in its axis's byte, and 1 in the top byte */
};

struct batch {
    /* Between mirrors the period is twice the span, and position -1 - k is the reflection of k. */
    alignas(CACHE_LINE) uint32_t position[3][BATCH_LANES];
    uint32_t grade[BATCH_LANES];
    struct lane_randoms randoms;
    struct displacements displacements;
    struct directions directions;

    struct random spare[BATCH_LANES]; /* for the start, and for levels that equal a threshold */
    const pw_medium *medium;
    int size; /* lanes past it hold some valid state, and may be stepped along */
};

/* Takes each walk up to BATCH_STRIDE steps on. There is one for each CPU path. */
typedef void batch_stride(struct batch *batch, int steps);

/* Prepares a zeroed batch. */
void pw_batch_init(struct batch *batch, const pw_medium *medium);

/* Starts a walk in a lane. Some axis must percolate. */
void pw_batch_place(struct batch *batch, int lane, const struct seeds *seeds);

/* The rule's threshold at an index, for a move whose level equals it: raised if the move succeeds.
 */
uint32_t pw_batch_break_tie(struct batch *batch, int lane, uint32_t index);

/* The image kernel, around one CPU path's stride, which takes about `step_cost` ns a walk's step.
 */
struct kernel *pw_voxel_kernel(const struct task *task, batch_stride *stride, uint64_t step_cost);

#endif
