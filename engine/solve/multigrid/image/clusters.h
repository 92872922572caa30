/* Which of an image's pieces lie in a cluster that crosses it: one that joins an axis's two
 * electrodes, or winds round a periodic axis. No current flows in the others.
 */
#ifndef ENGINE_IMAGE_CLUSTERS_H
#define ENGINE_IMAGE_CLUSTERS_H

#include "solve/multigrid/image/blocks.h"

struct clusters {
    struct blocks *blocks;
    uint8_t *faces;   /* for each piece, two bits an axis: those that its cluster reaches */
    unsigned crossed; /* bit a is set if some cluster crosses axis a */

    struct member *forest;
    uint32_t next_tile;
    size_t storage_mark;
};

/* A step, once the blocks are built and `blocks` is set, that adds those that find the clusters. */
step_function pw_clusters_find;

/* The bytes a piece takes, and those that it takes only meanwhile. */
enum { CLUSTERS_KEPT_BYTES = 1, CLUSTERS_PASSING_BYTES = 16 };

static inline bool clusters_cross(const struct clusters *clusters, uint32_t piece, int axis) {
    return (clusters->faces[piece] >> 2 * axis & 3) == 3;
}

#endif
