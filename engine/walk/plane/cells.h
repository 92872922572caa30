/* The square lattice as a map for walk/step_table.h (r = 0): a map of cells for each lane.
 *
 * Cells are filled in a block of 16 x 16 at a time, and each step leaves a mark beside its cell.
 * So a first visit costs no more than any other, and the marks are read only now and then.
 *
 * Blocks lie in upright strips, so that a walker's surroundings fall in few cache lines and pages.
 * A cell on a strip's edge says so, and the table then knows the way to the next strip. A strip
 * simply runs on into the next, so a cluster may lie anywhere along it as long as it is shorter
 * than the strip.
 *
 * The maps start large enough for all but rare walks. When one outgrows its map, the walks in
 * flight start again on larger ones; none of this changes where a walk goes.
 */
#ifndef ENGINE_PLANE_CELLS_H
#define ENGINE_PLANE_CELLS_H

#include <stddef.h>

#include "walk/block.h"

/* A block's row is its cells, and then their marks. */
enum { BLOCK_SIDE = BLOCK_WIDTH, MARK_OFFSET = BLOCK_SIDE, ROW_BYTES = 2 * BLOCK_SIDE };
enum { BLOCK_BYTES = BLOCK_SIDE * ROW_BYTES };

/* A cell has a bit for each open direction, and one for the edge that it is on. A mark is 0, or all
 * the directions. */
enum { RIGHT = 1, LEFT = 2, UP = 4, DOWN = 8, LEFT_EDGE = 16, RIGHT_EDGE = 32 };
enum { PLANE_DIRECTIONS = 4, MARK = RIGHT | LEFT | UP | DOWN };

/* A move from a site with z neighbours takes 1/z. A place is a cell's address, in 48 bits: a store
 * to an address with no index leaves both of the CPU's load ports free. */
enum { PLANE_TICKS = 12, PLANE_TICK_BITS = 10 };

struct cell_maps {
    struct step_table steps;
    uint8_t *bytes;
    size_t size;
    int32_t height; /* of a strip, in blocks; a map reaches as far to the left and to the right */
    bool outgrown;
    int32_t distances[3][PLANE_DIRECTIONS]; /* by a cell's edge bits */
};

struct point {
    int32_t x, y;
};

/* What one walk has filled in. Blocks and cells are counted from the corner of the first block. */
struct patch {
    uint8_t *corner;
    struct key key;         /* of that corner */
    struct point low, high; /* the bounds of the blocks */
};

/* Chooses the maps' first size. */
void pw_cell_maps_init(struct cell_maps *maps, const pw_model *model, double walk_time);
void pw_cell_maps_destroy(struct cell_maps *maps);

/* Makes blank maps, larger ones if they were outgrown. */
pw_status pw_cell_maps_allocate(struct cell_maps *maps, int count, size_t limit);

/* A patch in the middle of a blank map. */
struct patch pw_cell_maps_start(const struct cell_maps *maps, int map, struct key key);

/* Extends a patch to a block, or finds the maps outgrown and returns false. */
bool pw_cell_maps_extend(struct cell_maps *maps, struct patch *patch, struct point block);

/* Makes the patch's map blank again. */
void pw_cell_maps_clear(const struct cell_maps *maps, const struct patch *patch);

/* The coordinates of a cell in the patch, or next to it. */
struct point pw_cell_maps_locate(const struct cell_maps *maps, const struct patch *patch,
                                 const uint8_t *cell);

uint32_t pw_cell_maps_count_marks(const struct cell_maps *maps, const struct patch *patch);

/* Whether a marked cell is open towards an unmarked one. If not, the cluster is finite. */
bool pw_cell_maps_have_frontier(const struct cell_maps *maps, const struct patch *patch);

static inline uint8_t *cell_maps_block(const struct cell_maps *maps, const struct patch *patch,
                                       struct point block) {
    return patch->corner + ((ptrdiff_t)block.x * maps->height + block.y) * BLOCK_BYTES;
}

#endif
