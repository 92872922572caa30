/* The inner loop for step_table.h. Include a simd_PATH.h first.
 *
 * Eight walks step in turn, and so hide each other's loads. Vectors make the symbols but not the
 * steps, because a gather is slower than as many loads.
 */
#ifndef ENGINE_STEP_ROUND_H
#define ENGINE_STEP_ROUND_H

#include "walk/step_table.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the order of symbols is the stream's");

enum { WIDTH = 8, SYMBOL_ROWS = WORD_STEPS / 2 };

/* A symbol is half a word: the low bits of the address of its row in the table. */
union symbols {
    _Alignas(CACHE_LINE) uint32_t words[SYMBOL_ROWS][WIDTH];
    uint16_t halves[SYMBOL_ROWS][WIDTH][2];
};

/* What is known of a map when its kernel is compiled, but for the base. */
struct step_map {
    uintptr_t base; /* the address of place 0 */
    int tick_bits;
    int mark_offset; /* if not 0, a step leaves `mark` this far beyond the cell that it starts on */
    uint8_t mark;
};

ALWAYS_INLINE void draw_symbols(const struct step_table *table, union symbols *symbols, int first,
                                struct vec_random *random) {
    const uint32_t mask = (SYMBOLS - 1U) * 0x10001U << ROW_SHIFT;
    const uint32_t rows = (uint16_t)(uintptr_t)table * 0x10001U;
    const vec bits = vec_random_next(random);
    UNROLL
    for (int row = 0, low = 0; row < SYMBOL_ROWS; row++, low += SYMBOL_BITS) {
        vec moved = low > ROW_SHIFT ? bits >> (low - ROW_SHIFT) : bits << (ROW_SHIFT - low);
        vec_store(symbols->words[row] + first, (moved & mask) | rows);
    }
}

/* `row` is the address of any row of the table, and becomes that of the symbol's. That keeps the
 * symbol out of the chain of loads. Left to itself, GCC adds instructions to the asm lines. */
ALWAYS_INLINE uint64_t take_step(uintptr_t *row, const struct step_map map, uint64_t state,
                                 const uint16_t *symbol) {
    uint64_t place;
    uintptr_t address = *row;
#ifdef __BMI2__
    __asm__("shrx %2, %1, %0" : "=r"(place) : "r"(state), "r"((uint64_t)map.tick_bits + MOVE_BITS));
    __asm__("movw %1, %w0" : "+r"(address) : "m"(*symbol));
#else
    place = state_place(state, map.tick_bits);
    address = (address & ~(uintptr_t)UINT16_MAX) | *symbol;
#endif
    *row = address;
    /* NOLINTBEGIN(performance-no-int-to-ptr) */
    uint8_t *cell = (uint8_t *)(map.base + place);
    const uint64_t *addends = (const uint64_t *)address;
    /* NOLINTEND(performance-no-int-to-ptr) */
    if (map.mark_offset)
        cell[map.mark_offset] = map.mark;
    return state + addends[*cell];
}

/* The lanes while they step, to be kept in registers. */
struct steppers {
    uint64_t states[WIDTH];
    struct vec_random random[WIDTH / LANES];
};

/* `volatile` keeps the compiler from shuffling the states through vectors. */
ALWAYS_INLINE struct steppers load_steppers(const volatile uint64_t states[WIDTH],
                                            const struct lane_randoms *randoms) {
    struct steppers steppers;
    UNROLL
    for (int lane = 0; lane < WIDTH; lane++)
        steppers.states[lane] = states[lane];
    for (int i = 0; i < WIDTH / LANES; i++)
        steppers.random[i] = vec_random_load(randoms, i * LANES);
    return steppers;
}

ALWAYS_INLINE void store_steppers(const struct steppers *steppers, volatile uint64_t states[WIDTH],
                                  struct lane_randoms *randoms) {
    UNROLL
    for (int lane = 0; lane < WIDTH; lane++)
        states[lane] = steppers->states[lane];
    for (int i = 0; i < WIDTH / LANES; i++)
        vec_random_store(randoms, i * LANES, &steppers->random[i]);
}

/* Takes every lane through one or more random words. */
ALWAYS_INLINE void take_steps(const struct step_table *table, const struct step_map map,
                              struct steppers *steppers, int words) {
    union symbols symbols;
    uintptr_t row = (uintptr_t)table;
    do {
        for (int i = 0; i < WIDTH / LANES; i++)
            draw_symbols(table, &symbols, i * LANES, &steppers->random[i]);
        UNROLL
        for (int step = 0; step < WORD_STEPS; step++) {
            UNROLL
            for (int lane = 0; lane < WIDTH; lane++) {
                const uint16_t *symbol = symbols.halves[step % SYMBOL_ROWS][lane];
                steppers->states[lane] =
                    take_step(&row, map, steppers->states[lane], symbol + step / SYMBOL_ROWS);
            }
        }
    } while (--words);
}

#endif
