#include "walk/trap/window.h"

_Static_assert((WINDOW_SIDE_2D + 2) * (WINDOW_SIDE_2D + 2) <= WINDOW_CELLS, "a square fits too");

void pw_window_shape_init(struct window_shape *shape, const struct lattice *lattice,
                          const pw_model *model) {
    const bool flat = lattice->dimension == 2;
    const int32_t side = flat ? WINDOW_SIDE_2D : WINDOW_SIDE_3D, pitch = side + 2;
    const int32_t strides[BLOCK_AXES] = {1, pitch, flat ? 0 : pitch * pitch};
    pw_blocks_init(&shape->blocks, lattice, model, strides + 1);
    shape->side = side;
    shape->origin = (uint32_t)(strides[0] + strides[1] + strides[2]);
    shape->middle = shape->origin * (uint32_t)(1 + side / 2);
    for (int axis = 0; axis < BLOCK_AXES; axis++)
        shape->strides[axis] = (uint32_t)strides[axis];
    for (int k = 0; k < lattice->directions; k++) {
        const int8_t *delta = lattice->delta[k];
        shape->distances[k] = delta[0] + delta[1] * strides[1] + delta[2] * strides[2];
    }
}

void pw_window_open(struct window *window, const struct window_shape *shape, struct key key,
                    const int64_t x[BLOCK_AXES]) {
    for (uint32_t i = 0; i < window->filled_count; i++)
        for (int row = 0; row < BLOCK_ROWS; row++)
            memset(window->cells + window->filled[i] + shape->blocks.map_rows[row], 0, BLOCK_WIDTH);
    memset(window->is_filled, 0, sizeof window->is_filled);
    window->filled_count = 0;

    const int32_t back = -shape->side / 2;
    window->key = lattice_offset(shape->blocks.lattice, key, (int32_t[]){back, back, back});
    memcpy(window->centre, x, sizeof window->centre);
}

void pw_window_locate(const struct window *window, const struct window_shape *shape,
                      struct spot spot, int64_t x[BLOCK_AXES]) {
    for (int axis = 0; axis < shape->blocks.lattice->dimension; axis++)
        x[axis] = window->centre[axis] + spot.x[axis] - shape->side / 2;
}
