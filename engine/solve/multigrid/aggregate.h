/* Chooses which of a level's nodes merge. Each function is a step over the level's tiles.
 *
 * An aggregate grows from a root, and a node joins it only if every link on its way there is strong
 * for that node: a fair share of its scale. So a poor conductor may follow a good one, but never
 * ties two good ones together, and the quality of the aggregates does not depend on the contrast.
 *
 * In a network an aggregate is a root and its neighbours. In an image it lies in one cell, a cube
 * that doubles from level to level, which keeps the coarse graphs as sparse as the grid. There it
 * also stays in its tile.
 */
#ifndef ENGINE_AGGREGATE_H
#define ENGINE_AGGREGATE_H

#include "solve/multigrid/level.h"

/* A place is ten bits for each axis. Only neighbours are compared, so the higher bits can go. */
static inline uint32_t cell_at(const uint32_t place[3]) {
    return (place[0] & 1023) << 20 | (place[1] & 1023) << 10 | (place[2] & 1023);
}

static inline uint32_t cell_around(uint32_t cell) {
    return cell >> 1 & (511 << 20 | 511 << 10 | 511);
}

step_function pw_aggregate_grow;

/* Lets each node that is left alone follow a strong link, and counts the tile's roots. */
step_function pw_aggregate_adopt;

/* Once the coarser level has its arrays and tile_aggregate is set. */
step_function pw_aggregate_number;

#endif
