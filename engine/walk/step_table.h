/* Steps on a map that has a byte for each cell, as the plane and the traps do.
 *
 * A walker's whole state is one word: its place in the high bits, and below that the moves and
 * ticks that it has run up. Its cell says which directions are open. With a symbol of four random
 * bits, the cell indexes a table of what to add to the state.
 *
 * Each of z open directions gets the same number of symbols. Those left over go nowhere and cost
 * nothing, so a direction's chance is exactly 1/z, with no branch. A walker on a cell of 0 stays
 * there: it is parked until the kernel has filled the cell in.
 */
#ifndef ENGINE_STEP_TABLE_H
#define ENGINE_STEP_TABLE_H

#include "walk/lanes.h"

enum { CELL_BITS = 6, SYMBOL_BITS = 4, SYMBOLS = 1 << SYMBOL_BITS };

/* A random word makes this many steps, from its low bits up. */
enum { WORD_STEPS = 32 / SYMBOL_BITS };

/* A state is [place][moves : MOVE_BITS][ticks : tick_bits]. */
enum { MOVE_BITS = 6, MOST_ROUND_WORDS = ((1 << MOVE_BITS) - 1) / WORD_STEPS };

/* A table has a row of addends for each symbol, by cell. It is aligned to its size, so that the
 * addresses of its rows differ only in their low 16 bits. */
enum { ROW_SHIFT = CELL_BITS + 3, STEP_TABLE_BYTES = SYMBOLS << ROW_SHIFT };

struct step_table {
    _Alignas(STEP_TABLE_BYTES) uint64_t addends[SYMBOLS << CELL_BITS];
};

/* Lists the steps from the cells `first` + 1 to `first` + 2^directions - 1, whose low bits are the
 * open directions. A move changes the place by distances[direction] and takes ticks[z]. */
void pw_step_table_fill(struct step_table *table, uint32_t first, int directions,
                        const int32_t *distances, const uint32_t *ticks, int tick_bits);

static inline uint64_t state_at(uint64_t place, int tick_bits) {
    return place << (MOVE_BITS + tick_bits);
}

static inline uint64_t state_place(uint64_t state, int tick_bits) {
    return state >> (MOVE_BITS + tick_bits);
}

static inline uint32_t state_moves(uint64_t state, int tick_bits) {
    return (state >> tick_bits) % (1U << MOVE_BITS);
}

static inline uint32_t state_ticks(uint64_t state, int tick_bits) {
    return (uint32_t)(state % (UINT64_C(1) << tick_bits));
}

/* For the symbol in the low bits of `word`. */
static inline uint64_t step_table_addend(const struct step_table *table, uint32_t cell,
                                         uint32_t word) {
    return table->addends[word % SYMBOLS << CELL_BITS | cell];
}

#endif
