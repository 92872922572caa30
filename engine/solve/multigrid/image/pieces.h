/* The finest level's aggregates: the strongly connected pieces of one block.
 *
 * They follow the rule of aggregate.h, with a voxel's own conductivity for its scale, so that they
 * depend on the block's codes alone. Pores that only look adjacent stay apart.
 */
#ifndef ENGINE_IMAGE_PIECES_H
#define ENGINE_IMAGE_PIECES_H

#include <stdalign.h>

#include "solve/multigrid/image/layout.h"

/* A voxel's word holds its code, its piece, the axis along which its parent in the piece's tree
 * lies, and whether its potential is unknown. Insulators and electrodes have only a code. */
enum {
    WORD_CODE = 511,
    WORD_PIECE_SHIFT = 9,
    WORD_PIECE = 7 << WORD_PIECE_SHIFT,
    WORD_PARENT_SHIFT = 12,
    WORD_PARENT = 3 << WORD_PARENT_SHIFT, /* all set for a root */
    WORD_DEEP = 1 << 14,                  /* in the first word: some tree is deeper than is usual */
    WORD_UNKNOWN = 1 << 15
};

enum { USUAL_DEPTH = 3 };

struct block {
    alignas(16) uint16_t words[BLOCK_LANES];
};

static inline uint32_t word_piece(uint16_t word) {
    return (uint32_t)(word & WORD_PIECE) >> WORD_PIECE_SHIFT;
}

/* Remembers recent blocks, as most images have few kinds. */
struct piece_finder {
    const struct layout *layout;
    struct {
        struct block codes, block;
        uint32_t count;
    } known[512];
};

void pw_pieces_init(struct piece_finder *finder, const struct layout *layout);

/* Turns a block's codes, not all insulators, into words. Returns how many pieces it has. */
uint32_t pw_pieces_find(struct piece_finder *finder, struct block *block);

#endif
