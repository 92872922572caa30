/* The inner loop of the kernel for r = 0; lanes.h explains it. Include a map first. */
#ifndef ENGINE_CLUSTER_ROUND_H
#define ENGINE_CLUSTER_ROUND_H

#include "cluster/lanes.h"

enum { UNROLLED = 4 };

/* Not inlined, so that every walker has a register to itself. `volatile` keeps the compiler from
 * shuffling the registers into vectors at the ends. */
static __attribute__((noinline)) void take_steps(const struct map *restrict map,
                                                 struct lanes *restrict lanes, const int steps) {
    volatile uint32_t *place = lanes->place, *cost = lanes->cost;
    uint64_t state[WIDTH];
    UNROLL
    for (int lane = 0; lane < WIDTH; lane++)
        state[lane] = place[lane];
    /* Unrolled no further, so that the loop stays in the cache of decoded instructions. */
    const uint32_t *end = lanes->symbols + steps / STEPS_PER_WORD * WIDTH;
    for (const uint32_t *symbols = lanes->symbols; symbols < end;
         symbols += UNROLLED / STEPS_PER_WORD * WIDTH) {
        UNROLL
        for (int step = 0; step < UNROLLED; step++) {
            UNROLL
            for (int lane = 0; lane < WIDTH; lane++)
                state[lane] = map_step(map, state[lane], symbols, step, lane);
        }
    }
    UNROLL
    for (int lane = 0; lane < WIDTH; lane++) {
        place[lane] = (uint32_t)state[lane];
        cost[lane] = step_cost(state[lane]);
    }
}

/* Returns a bit for each lane that needs attention, and perhaps for idle ones. */
ALWAYS_INLINE uint32_t walk_round(const struct map *map, struct lanes *lanes, int steps) {
    for (int first = 0; first < WIDTH; first += LANES) {
        struct vec_random random = vec_random_load(&lanes->random, first);
        map_draw_symbols(lanes, first, &random, steps);
        vec_random_store(&lanes->random, first, &random);
        vec_store(lanes->first_place + first, vec_load(lanes->place + first));
    }

    take_steps(map, lanes, steps);

    uint32_t events = 0;
    for (int first = 0; first < WIDTH; first += LANES) {
        vec cost = vec_load(lanes->cost + first);
        vec budget = vec_load(lanes->budget + first) - cost % COST_MOVE;
        vec moves = vec_load(lanes->moves + first) + cost % COST_PARKED / COST_MOVE;
        vec_store(lanes->budget + first, budget);
        vec_store(lanes->moves + first, moves);
        vmask parked = vec_greater(cost / COST_PARKED, vec_splat(0));
        events |= vmask_bits(parked | vec_greater(vec_splat(1), budget)) << first;
    }
    return events;
}

#endif
