/* A level's nodes, cut into the ranges that are the items of its steps.
 *
 * An image's tiles are boxes. They are numbered colour by colour, and two of one colour never
 * touch, so threads that sweep them side by side compute just what one sweep in order would.
 * A network's tiles are mere slices, which one thread takes in order.
 */
#ifndef ENGINE_TILES_H
#define ENGINE_TILES_H

#include "solve/multigrid/agenda.h"
#include "solve/multigrid/storage.h"

enum { TILE_COLOURS = 3 };

struct tiles {
    uint32_t count;
    uint32_t *first; /* node of each tile, and the end of the last */
    uint32_t colour_first[TILE_COLOURS + 1];

    uint32_t shape[3];     /* of the grid of boxes */
    uint32_t (*places)[3]; /* of each tile in that grid; NULL for slices */
    uint32_t *order;       /* boxes by their places, or slices from the last */
};

/* Each of these is false if the storage fails. */

bool pw_tiles_slice(struct tiles *tiles, struct storage *storage, uint32_t nodes);

/* Leaves `first` to be filled in. The grid may be periodic. */
bool pw_tiles_box(struct tiles *tiles, struct storage *storage, const uint32_t shape[3]);

/* Tiles for the next level, to which each tile of `fine` gives `counts` nodes; `starts` gets the
 * number of the first of them. Boxes merge until they are worth a step, and at least once if
 * `widen`. */
bool pw_tiles_coarsen(struct tiles *tiles, struct storage *storage, const struct tiles *fine,
                      const uint32_t *counts, bool widen, uint32_t *starts);

/* Turns a count for each tile into the sum of those before it, with the total after the last.
 * False if that does not fit. */
bool pw_tiles_accumulate(const struct tiles *tiles, uint32_t *counts);

/* Adds a step for every tile, which costs `cost` in all. */
static inline void tiles_add_pass(const struct tiles *tiles, struct agenda *agenda,
                                  step_function *run, void *context, uint64_t cost) {
    const uint32_t *order = tiles->places ? tiles->order : NULL;
    agenda_add_step(agenda, (struct step){run, context, 0, tiles->count, order, cost});
}

/* Adds the steps of a sweep through the nodes, up or down: one for each colour. */
void pw_tiles_add_sweep(const struct tiles *tiles, struct agenda *agenda, step_function *run,
                        void *context, bool down, uint64_t cost);

#endif
