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

/* A symbol is half a word, with its random bits just above a cell's. */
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

ALWAYS_INLINE void draw_symbols(union symbols *symbols, int first, struct vec_random *random) {
    const uint32_t mask = (SYMBOLS - 1U) * 0x10001U << CELL_BITS;
    vec bits = vec_random_next(random);
    vec_store(symbols->words[0] + first, bits << 6 & mask);
    vec_store(symbols->words[1] + first, bits << 2 & mask);
    vec_store(symbols->words[2] + first, bits >> 2 & mask);
    vec_store(symbols->words[3] + first, bits >> 6 & mask);
}

/* Left to itself, GCC spends one more instruction on the shift and one on widening the symbol. */
ALWAYS_INLINE uint64_t take_step(const struct step_table *table, const struct step_map map,
                                 uint64_t state, const uint16_t *symbol) {
    uint64_t place;
#ifdef __BMI2__
    __asm__("shrx %2, %1, %0" : "=r"(place) : "r"(state), "r"((uint64_t)map.tick_bits + MOVE_BITS));
#else
    place = state_place(state, map.tick_bits);
#endif
    uint8_t *cell = (uint8_t *)(map.base + place); /* NOLINT(performance-no-int-to-ptr) */
    if (map.mark_offset)
        cell[map.mark_offset] = map.mark;
    size_t index = *cell;
#ifdef __x86_64__
    __asm__("orw %1, %w0" : "+r"(index) : "m"(*symbol) : "cc");
#else
    index |= *symbol;
#endif
    return state + table->addends[index];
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
    do {
        for (int i = 0; i < WIDTH / LANES; i++)
            draw_symbols(&symbols, i * LANES, &steppers->random[i]);
        UNROLL
        for (int step = 0; step < WORD_STEPS; step++) {
            UNROLL
            for (int lane = 0; lane < WIDTH; lane++) {
                const uint16_t *symbol = symbols.halves[step % SYMBOL_ROWS][lane];
                steppers->states[lane] =
                    take_step(table, map, steppers->states[lane], symbol + step / SYMBOL_ROWS);
            }
        }
    } while (--words);
}

#endif
