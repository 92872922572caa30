/* A box of the lattice around one walker, as a map for walk/step_table.h.
 *
 * Its blocks are filled in as the walker comes to them. Around them is a rim that never is, so a
 * walker parks there. The window then starts afresh, with the walker in its middle.
 */
#ifndef ENGINE_TRAP_WINDOW_H
#define ENGINE_TRAP_WINDOW_H

#include "walk/block.h"

/* Without the rim. With it, the sides spread a walker's surroundings over the cache's sets. */
enum { WINDOW_SIDE_2D = 512, WINDOW_SIDE_3D = 64 };
enum { WINDOW_CELLS = (WINDOW_SIDE_3D + 2) * (WINDOW_SIDE_3D + 2) * (WINDOW_SIDE_3D + 2) };
enum { WINDOW_BLOCKS = WINDOW_CELLS / (BLOCK_WIDTH * BLOCK_ROWS) };

/* What all of a kernel's windows have in common. */
struct window_shape {
    struct blocks blocks;
    int32_t side;
    uint32_t strides[BLOCK_AXES];
    uint32_t origin, middle; /* the indices of the first cell within the rim, and of the middle */
    int32_t distances[CELL_BITS]; /* by how much each direction changes the index */
};

/* Start from zeros, but for the cells. */
struct window {
    uint8_t *cells;
    int64_t centre[BLOCK_AXES]; /* where on the lattice the middle is */
    struct key key;             /* of the origin */
    bool is_filled[WINDOW_BLOCKS];
    uint32_t filled[WINDOW_BLOCKS], filled_count; /* the indices of those blocks' corners */
};

/* Coordinates from the origin. */
struct spot {
    int32_t x[BLOCK_AXES];
};

void pw_window_shape_init(struct window_shape *shape, const struct lattice *lattice,
                          const pw_model *model);

/* Makes the window blank, with the site of this key and these coordinates in its middle. */
void pw_window_open(struct window *window, const struct window_shape *shape, struct key key,
                    const int64_t x[BLOCK_AXES]);

/* A cell's coordinates on the lattice. */
void pw_window_locate(const struct window *window, const struct window_shape *shape,
                      struct spot spot, int64_t x[BLOCK_AXES]);

static inline struct spot window_spot(const struct window_shape *shape, uint32_t index) {
    uint32_t pitch = shape->strides[1], rows = index / pitch;
    int32_t z = shape->strides[2] ? (int32_t)(rows / pitch) - 1 : 0;
    return (struct spot){{(int32_t)(index % pitch) - 1, (int32_t)(rows % pitch) - 1, z}};
}

static inline bool window_is_rim(const struct window_shape *shape, struct spot spot) {
    bool rim = false;
    for (int axis = 0; axis < BLOCK_AXES; axis++)
        rim |= (uint32_t)spot.x[axis] >= (uint32_t)shape->side;
    return rim;
}

/* Fills in the block of a cell within the rim. False if it already was. */
static inline bool window_fill(struct window *window, const struct window_shape *shape,
                               struct spot spot) {
    uint32_t block = 0, corner = shape->origin;
    for (int axis = BLOCK_AXES - 1; axis >= 0; axis--) {
        int bits = __builtin_ctz((uint32_t)shape->blocks.shape[axis]);
        block = block * (uint32_t)(shape->side >> bits) + (uint32_t)(spot.x[axis] >> bits);
        spot.x[axis] &= -shape->blocks.shape[axis];
        corner += (uint32_t)spot.x[axis] * shape->strides[axis];
    }
    if (window->is_filled[block])
        return false;
    window->is_filled[block] = true;
    window->filled[window->filled_count++] = corner;
    block_fill(&shape->blocks, lattice_offset(shape->blocks.lattice, window->key, spot.x),
               (line){0}, window->cells + corner);
    return true;
}

#endif
