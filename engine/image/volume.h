/* An image on its way to being sealed: a byte a voxel, and a caller who may lose patience. */
#ifndef ENGINE_VOLUME_H
#define ENGINE_VOLUME_H

#include "percwalk.h"

struct volume {
    const pw_medium_layout *layout; /* axes past its dimension have length 1 */
    uint8_t *phases;                /* last axis fastest */
    uint64_t voxels;
    uint32_t stride[3];
    bool conducts[PW_MAX_PHASES];
    uint64_t counts[PW_MAX_PHASES]; /* of each phase's voxels */
    uint64_t inside;                /* the voxels that are part of the sample */
    unsigned measured;              /* bit a for each axis along which percolation counts */

    bool (*stop)(void *context);
    void *context;
    uint64_t work; /* since `stop` was last asked */
};

enum { VOLUME_STOP_INTERVAL = 1 << 18 }; /* voxels, a few milliseconds' worth */

static inline uint64_t volume_voxels(const pw_medium_layout *layout) {
    return (uint64_t)layout->shape[0] * layout->shape[1] * layout->shape[2];
}

/* Counts work on this many voxels, and says whether to give up. */
static inline bool volume_stopped(struct volume *volume, uint64_t work) {
    volume->work += work;
    if (volume->work < VOLUME_STOP_INTERVAL)
        return false;
    volume->work = 0;
    return volume->stop && volume->stop(volume->context);
}

#endif
