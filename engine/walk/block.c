#include "walk/block.h"

void pw_blocks_init(struct blocks *blocks, const struct lattice *lattice, const pw_model *model,
                    const int32_t strides[2]) {
    const bool flat = lattice->dimension == 2;
    const int32_t height = flat ? BLOCK_ROWS : 4, depth = BLOCK_ROWS / height;
    const int32_t row = BLOCK_WIDTH + 2, layer = row * (height + 2), margin = flat ? 0 : 1;
    *blocks = (struct blocks){.lattice = lattice,
                              .bonds = model->percolation == PW_BOND,
                              .frame_cells = layer * (depth + 2 * margin),
                              .shape = {BLOCK_WIDTH, height, depth}};
    for (int32_t i = 0; i < blocks->frame_cells; i++) {
        const int32_t x[BLOCK_AXES] = {i % row - 1, i % layer / row - 1, i / layer - margin};
        struct key key = lattice_offset(lattice, (struct key){0}, x);
        blocks->a[i] = key.a;
        blocks->b[i] = key.b;
    }
    for (int32_t i = 0; i < BLOCK_ROWS; i++) {
        blocks->frame_rows[i] = 1 + (i % height + 1) * row + (i / height + margin) * layer;
        blocks->map_rows[i] = i % height * strides[0] + i / height * strides[1];
    }
    for (int k = 0; k < lattice->directions; k++) {
        const int8_t *delta = lattice->delta[k];
        int32_t neighbour = delta[0] + delta[1] * row + delta[2] * layer;
        /* A bond belongs to the node at its lower end. */
        blocks->deciders[k] =
            blocks->bonds ? k / 2 * MOST_FRAME_CELLS + k % 2 * neighbour : neighbour;
    }
}
