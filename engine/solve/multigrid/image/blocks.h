/* An image as a finest level: the blocks in which anything conducts, with no matrix.
 *
 * Their pieces are the nodes of the hierarchy's first level, in the same order and tiles.
 */
#ifndef ENGINE_IMAGE_BLOCKS_H
#define ENGINE_IMAGE_BLOCKS_H

#include "solve/multigrid/image/pieces.h"
#include "solve/multigrid/level.h"

struct blocks {
    struct layout layout;
    struct hierarchy hierarchy;
    struct tiles tiles;
    uint32_t *tile_pieces;

    /* Each array has one more block, number `count`, that stands for all the empty ones. */
    uint32_t count;
    struct block *list;
    uint32_t *spots;       /* where in the map */
    uint32_t *first_piece; /* and the end of the last */

    /* The block at each place. A border repeats the far side, or between mirrors is empty. */
    uint32_t *map;
    uint32_t map_stride[3]; /* 0 along an axis that the image lacks */
};

/* One or more links between a block's piece and another, or an electrode, that go the same way. */
struct piece_link {
    uint32_t from, to; /* NO_NODE for an electrode */
    int axis;
    bool upward, leaves; /* the block */
    double g;
};

enum { MOST_PIECE_LINKS = 6 * BLOCK_LANES };

/* A step, once the layout and an empty hierarchy are set, that adds those that list the blocks and
 * build every level. */
step_function pw_blocks_build;

/* Lists a block's links, and returns how many there are. */
int pw_blocks_links(const struct blocks *blocks, uint32_t block,
                    struct piece_link links[MOST_PIECE_LINKS]);

size_t pw_blocks_map_size(const struct layout *layout);

static inline uint32_t blocks_spot(const struct blocks *blocks, const uint32_t place[3]) {
    const uint32_t *stride = blocks->map_stride;
    return (place[0] + 1) * stride[0] + (place[1] + 1) * stride[1] + (place[2] + 1) * stride[2];
}

static inline void blocks_place(const struct blocks *blocks, uint32_t block, uint32_t place[3]) {
    uint32_t rest = blocks->spots[block];
    for (int axis = 0; axis < 3; axis++) {
        uint32_t stride = blocks->map_stride[axis];
        place[axis] = stride ? rest / stride - 1 : 0;
        rest = stride ? rest % stride : rest;
    }
}

static inline uint32_t blocks_neighbour(const struct blocks *blocks, size_t block, int axis,
                                        bool upward) {
    const uint32_t *here = blocks->map + blocks->spots[block];
    return upward ? *(here + blocks->map_stride[axis]) : *(here - blocks->map_stride[axis]);
}

/* Adds a step for every tile, which costs this many nanoseconds a block. */
static inline void blocks_add_pass(struct blocks *blocks, step_function *run, void *context,
                                   uint64_t cost) {
    tiles_add_pass(&blocks->tiles, blocks->hierarchy.agenda, run, context, cost * blocks->count);
}

#endif
