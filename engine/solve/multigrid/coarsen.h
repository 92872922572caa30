/* Builds the levels below a finest one. */
#ifndef ENGINE_COARSEN_H
#define ENGINE_COARSEN_H

#include "solve/multigrid/level.h"

/* Appends a level with these tiles, and room for all but its links and vectors. On failure it
 * returns NULL, and the agenda has failed. */
struct level *pw_coarsen_append(struct hierarchy *hierarchy, const struct tiles *tiles);

/* Makes room for the links that tile_links counts for each tile, and makes it say where they go.
 * The context is the level. */
step_function pw_coarsen_place_links;

/* Adds the steps that build all levels after this one, once pw_row_store has given it its links. */
step_function pw_coarsen;

/* Gives every level its vectors, for the hierarchy's smoother. False if the agenda has failed. */
bool pw_coarsen_take_vectors(struct hierarchy *hierarchy);

/* Adds the steps that carry the first level's ground to the others, and invert the diagonals. */
void pw_coarsen_add_diagonals(struct hierarchy *hierarchy);

/* The bytes that a node takes, its links aside. */
size_t pw_coarsen_node_memory(const struct smoother *smoother, bool in_image);

#endif
