/* Works out the cells of a map (step_table.h) in blocks of 256, for lattices in 2D and 3D.
 *
 * A block is sixteen rows of sixteen cells: a square, or a bar of 16 x 4 x 4. Its frame is the
 * block and the cells around it. Each site or bond of the frame is hashed once, in a loop that the
 * compiler vectorizes for each CPU path.
 */
#ifndef ENGINE_BLOCK_H
#define ENGINE_BLOCK_H

#include <string.h>

#include "walk/lattice.h"
#include "walk/step_table.h"

enum { BLOCK_AXES = 3, BLOCK_WIDTH = 16, BLOCK_ROWS = 16 };

/* Frames are hashed in batches that make a whole vector of bytes. */
enum { FRAME_BATCH = 32, MOST_FRAME_CELLS = 21 * FRAME_BATCH };

/* A byte for each cell of a row. */
typedef uint8_t line __attribute__((vector_size(BLOCK_WIDTH)));

struct blocks {
    /* The keys of a frame, less that of the block's corner. */
    _Alignas(CACHE_LINE) uint32_t a[MOST_FRAME_CELLS], b[MOST_FRAME_CELLS];
    const struct lattice *lattice;
    bool bonds;
    int frame_cells;
    int32_t shape[BLOCK_AXES];

    /* Where each row starts, in a frame and on the map. */
    int32_t frame_rows[BLOCK_ROWS], map_rows[BLOCK_ROWS];

    /* From a cell to the hash that decides each direction. Bonds have a frame for each pair. */
    int32_t deciders[CELL_BITS];
};

/* On the map, the next row and the next layer of rows are `strides` away. */
void pw_blocks_init(struct blocks *blocks, const struct lattice *lattice, const pw_model *model,
                    const int32_t strides[2]);

static inline line line_at(const uint8_t *bytes) {
    line loaded;
    memcpy(&loaded, bytes, sizeof loaded);
    return loaded;
}

/* All ones for sigma1, else 0. */
static inline void hash_frame(const struct blocks *blocks, struct key corner,
                              uint8_t *restrict sigma1) {
    for (int first = 0; first < blocks->frame_cells; first += FRAME_BATCH) {
        for (int i = first; i < first + FRAME_BATCH; i++) {
            struct key key = {corner.a + blocks->a[i], corner.b + blocks->b[i]};
            sigma1[i] = lattice_is_sigma1(blocks->lattice, key) ? UINT8_MAX : 0;
        }
    }
}

/* Gives each cell a bit for each of its sigma1 directions, or none on a sigma2 site, and adds the
 * bits of `extra` to every row. `corner` is the key of the first cell. */
static inline void block_fill(const struct blocks *blocks, struct key corner, line extra,
                              uint8_t *cells) {
    const int directions = blocks->lattice->directions;
    _Alignas(CACHE_LINE) uint8_t frames[CELL_BITS / 2 * MOST_FRAME_CELLS];
    if (blocks->bonds)
        for (int k = 0; k < directions; k += 2)
            hash_frame(blocks, lattice_probe(blocks->lattice, corner, k),
                       frames + k / 2 * MOST_FRAME_CELLS);
    else
        hash_frame(blocks, corner, frames);

    line rows[BLOCK_ROWS] = {0};
    for (int k = 0; k < directions; k++)
        for (int row = 0; row < BLOCK_ROWS; row++)
            rows[row] |=
                line_at(frames + blocks->frame_rows[row] + blocks->deciders[k]) & (uint8_t)(1 << k);
    for (int row = 0; row < BLOCK_ROWS; row++) {
        if (!blocks->bonds)
            rows[row] &= line_at(frames + blocks->frame_rows[row]);
        rows[row] |= extra;
        memcpy(cells + blocks->map_rows[row], &rows[row], sizeof(line));
    }
}

#endif
