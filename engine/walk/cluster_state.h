/* The state of the kernel for r = 0, and its inner loop. Include a simd_PATH.h first.
 *
 * In a round each of eight walks takes a fixed number of steps on its graph, with no test of any
 * kind. A step is two instructions, and the walks hide each other's loads. Vectors make the random
 * symbols but not the steps, because a gather is slower than as many loads. A lane that has parked,
 * or has used up its budget of time, then goes to cluster_events.h.
 *
 * The length of a round is part of the random stream: a parked walker wastes its other symbols.
 */
#ifndef ENGINE_CLUSTER_STATE_H
#define ENGINE_CLUSTER_STATE_H

#include "walk/graph.h"
#include "walk/kernel.h"

enum { WIDTH = 8 };

enum { WORD_STEPS = 16, MOST_BUDGET = 1 << 30 };

struct walk {
    struct graph graph;
    uint64_t clock, moves; /* as of the lane's last budget */
    uint32_t budget;       /* what that was */
    struct attempt attempt;
    struct outcome outcome;
};

/* An idle lane stands on node 0, whose slots are all 0. */
struct lanes {
    struct lane_randoms random;
    uint32_t state[WIDTH];  /* the low half */
    uint32_t budget[WIDTH]; /* ticks left until the next row's time; signed */
    uint32_t moves[WIDTH];  /* since the budget was set */

    /* The last round. */
    uint32_t first_state[WIDTH], cost[WIDTH];
    uint32_t symbols[MOST_STEPS][WIDTH];
};

struct cluster {
    struct kernel kernel;
    const struct task *task;
    struct arena arena;
    int busy;     /* the first this many lanes are in use */
    int width;    /* how many may be */
    int steps; /* in a round */
    uint32_t ticks_per_time;
    uint64_t effort;
    struct lattice lattice;
    struct walk *walks[WIDTH];
    struct deadline deadlines[PW_MAX_TIMES];
    struct lanes lanes;
    struct walk storage[WIDTH];
};

ALWAYS_INLINE uint64_t take_step(const uint32_t *words, uint64_t state, const uint32_t *symbol) {
    uint64_t offset, slot;
#ifdef __BMI__
    /* GCC would spend a third instruction on clearing the high half again. */
    __asm__("andn %2, %k1, %k0" : "=r"(offset) : "r"(state), "m"(*symbol) : "cc");
#else
    offset = ~(uint32_t)state & *symbol;
#endif
    memcpy(&slot, words + offset, sizeof slot);
    return state + slot;
}

ALWAYS_INLINE void draw_symbols(struct lanes *lanes, const int steps) {
    for (int first = 0; first < WIDTH; first += LANES) {
        struct vec_random random = vec_random_load(&lanes->random, first);
        vec bits = vec_splat(0);
        UNROLL for (int step = 0; step < steps; step++) {
            bits = step % WORD_STEPS ? bits >> 2 | bits << 30 : vec_random_next(&random);
            vec_store(lanes->symbols[step] + first, bits | ~(uint32_t)SLOT_BITS);
        }
        vec_random_store(&lanes->random, first, &random);
        vec_store(lanes->first_state + first, vec_load(lanes->state + first));
    }
}

/* Not inlined, so that every walker has a register to itself. */
static __attribute__((noinline)) void take_steps(struct lanes *lanes, const uint32_t *words,
                                                 int steps) {
    uint64_t state[WIDTH];
    UNROLL for (int lane = 0; lane < WIDTH; lane++)
        state[lane] = ((volatile uint32_t *)lanes->state)[lane];
    for (int first = 0; first < steps; first += 8) {
        UNROLL for (int step = 0; step < 8; step++) {
            UNROLL for (int lane = 0; lane < WIDTH; lane++)
                state[lane] = take_step(words, state[lane], &(lanes->symbols + first)[step][lane]);
        }
    }
    UNROLL for (int lane = 0; lane < WIDTH; lane++) {
        ((volatile uint32_t *)lanes->state)[lane] = (uint32_t)state[lane];
        ((volatile uint32_t *)lanes->cost)[lane] = (uint32_t)(state[lane] >> 32);
    }
}

/* Charges each lane for its round. Returns a bit for each that needs attention. */
ALWAYS_INLINE uint32_t charge_lanes(struct lanes *lanes) {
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

ALWAYS_INLINE uint32_t walk_round(struct lanes *lanes, const uint32_t *words, const int steps) {
    draw_symbols(lanes, steps);
    take_steps(lanes, words, steps);
    return charge_lanes(lanes);
}

#endif
