/* The inner loop of the graph's kernel. Include a simd_PATH.h first.
 *
 * In a round each of eight walks takes a fixed number of steps, and the walks hide each other's
 * loads. A step is two instructions, ANDN and ADD. Vectors make the random symbols but not the
 * steps, because a gather is slower than as many loads.
 *
 * A walker that comes to an unvisited site parks there and wastes its other symbols, so the length
 * of a round is part of the random stream.
 */
#ifndef ENGINE_GRAPH_ROUND_H
#define ENGINE_GRAPH_ROUND_H

#include "walk/graph/graph.h"
#include "walk/lane_table.h"

enum { WIDTH = 8, FEWEST_STEPS = 8, UNROLLED = 4 };

struct lanes {
    _Alignas(CACHE_LINE) uint32_t place[WIDTH];
    uint32_t budget[WIDTH]; /* ticks left until the next row's time; signed */
    uint32_t moves[WIDTH];  /* since the budget was set */

    /* The last round. */
    uint32_t first_place[WIDTH], cost[WIDTH];
    uint32_t symbols[MOST_STEPS][WIDTH];
};

/* A symbol is a word of ones, but for two random bits that pick the slot. */
ALWAYS_INLINE void draw_symbols(struct lanes *lanes, int first, struct vec_random *random,
                                int steps) {
    vec bits = vec_splat(0);
    UNROLL
    for (int step = 0; step < MOST_STEPS; step++) {
        if (step % FEWEST_STEPS == 0 && step == steps)
            break;
        if (step % 16 == 0)
            bits = vec_random_next(random);
        const int low = step % 16 * 2;
        vec symbol = low > SLOT_SHIFT ? bits >> (low - SLOT_SHIFT) : bits << (SLOT_SHIFT - low);
        vec_store(lanes->symbols[step] + first, symbol | ~(uint32_t)SLOT_BITS);
    }
}

ALWAYS_INLINE uint64_t take_step(const uint32_t *words, uint64_t state, const uint32_t *symbol) {
    size_t offset;
#ifdef __BMI__
    /* GCC would spend a third instruction on clearing the high half again. */
    __asm__("andn %2, %k1, %k0" : "=r"(offset) : "r"(state), "m"(*symbol) : "cc");
#else
    offset = ~(uint32_t)state & *symbol;
#endif
    return state + graph_slot(words, offset);
}

/* Not inlined, so that every walker has a register to itself. `volatile` keeps the compiler from
 * shuffling the registers into vectors at the ends. Returns the lanes that have parked. */
static __attribute__((noinline)) lane_set
take_steps(const uint32_t *restrict words, struct lanes *restrict lanes, const int steps) {
    volatile uint32_t *place = lanes->place, *cost = lanes->cost;
    uint64_t state[WIDTH];
    UNROLL
    for (int lane = 0; lane < WIDTH; lane++)
        state[lane] = place[lane];
    /* Unrolled no further, so that the loop stays in the cache of decoded instructions. */
    int first = 0;
    do {
        UNROLL
        for (int step = 0; step < UNROLLED; step++) {
            UNROLL
            for (int lane = 0; lane < WIDTH; lane++)
                state[lane] = take_step(words, state[lane], &lanes->symbols[first + step][lane]);
        }
    } while ((first += UNROLLED) < steps);
    lane_set parked = 0;
    UNROLL
    for (int lane = WIDTH - 1; lane >= 0; lane--) {
        place[lane] = (uint32_t)state[lane];
        cost[lane] = step_cost(state[lane]);
        parked = 2 * parked + (state[lane] >= step_addend(0, COST_PARKED));
    }
    return parked;
}

/* Returns the lanes of `busy` that have parked or used up their budget. */
ALWAYS_INLINE lane_set walk_round(const uint32_t *words, struct lanes *lanes,
                                  struct lane_randoms *randoms, int steps, lane_set busy) {
    for (int first = 0; first < WIDTH; first += LANES) {
        struct vec_random random = vec_random_load(randoms, first);
        draw_symbols(lanes, first, &random, steps);
        vec_random_store(randoms, first, &random);
        vec_store(lanes->first_place + first, vec_load(lanes->place + first));
    }

    const lane_set parked = take_steps(words, lanes, steps);

    lane_set spent = 0;
    for (int first = 0; first < WIDTH; first += LANES) {
        vec cost = vec_load(lanes->cost + first);
        vec budget = vec_load(lanes->budget + first) - cost % COST_MOVE;
        vec moves = vec_load(lanes->moves + first) + cost % COST_PARKED / COST_MOVE;
        vec_store(lanes->budget + first, budget);
        vec_store(lanes->moves + first, moves);
        spent |= vmask_bits(vec_greater(vec_splat(1), budget)) << first;
    }
    /* A branch, and one that is seldom taken, so that visits need not wait for the budgets. */
    if (__builtin_expect((spent & busy) != 0, 0)) {
        __asm__ volatile("");
        return (parked | spent) & busy;
    }
    return parked;
}

#endif
