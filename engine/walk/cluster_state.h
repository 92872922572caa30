/* The state of the kernel for r = 0, and its vector loop. Include a simd_PATH.h first, and define
 * VECTORS, how many vectors of walks it takes to hide the latency of a gather.
 *
 * In a round every lane takes STEPS steps on its graph, with no test of any kind. A lane that has
 * parked or has used up its budget of time is then handed to the scalar code in cluster_events.h.
 * STEPS is part of the random stream: a parked walker wastes the rest of its round's bits.
 */
#ifndef ENGINE_CLUSTER_STATE_H
#define ENGINE_CLUSTER_STATE_H

#include "walk/graph.h"
#include "walk/kernel.h"

enum { WIDTH = VECTORS * LANES, STEP_BITS = 3, STEPS_PER_WORD = 10, WORDS = 2 };
enum { STEPS = WORDS * STEPS_PER_WORD };

/* A move from a site with z neighbours takes phi/z. The clock counts in phi/lcm(1..12), and a
 * lane, which never sees z above 6, in phi/lcm(1..6). So time is exact. */
enum { CLOCK_TICKS = 27720, LANE_TICKS = 60, TICK_RATIO = CLOCK_TICKS / LANE_TICKS };
enum { MOST_BUDGET = 1 << 30 };

/* By a link's code: one move in the high half, and lane ticks in the low. */
enum { MOVE = 1 << 16 };
static const uint32_t COSTS[8] = {0,         MOVE + 60, MOVE + 30, MOVE + 20,
                                  MOVE + 15, MOVE + 12, MOVE + 10, 0};

struct walk {
    struct graph graph;
    uint64_t clock, moves; /* as of the lane's last budget */
    uint32_t budget;       /* what that was */
    struct attempt attempt;
    struct outcome outcome;
};

/* An idle lane follows link 0, which leads to itself at no cost. */
struct lanes {
    struct lane_randoms random;
    uint32_t link[WIDTH];
    uint32_t budget[WIDTH]; /* lane ticks left until the next row's time; signed */
    uint32_t moves[WIDTH];  /* since the budget was set */

    /* The last round, for replaying it. */
    uint32_t first_link[WIDTH], bits[WORDS][WIDTH], cost[WIDTH];
};

struct cluster {
    struct kernel kernel;
    const struct task *task;
    struct arena arena;
    int busy;     /* the first this many lanes are in use */
    int width;    /* how many may be */
    bool crowded; /* memory has run short, so `width` must not grow */
    uint32_t ticks_per_time;
    uint64_t effort;
    struct lattice lattice;
    struct walk *walks[WIDTH];
    struct deadline deadlines[PW_MAX_TIMES];
    struct lanes lanes;
    struct walk storage[WIDTH];
};

/* One round for the first `vectors` vectors. Returns a bit for each lane that needs attention. */
ALWAYS_INLINE uint64_t walk_round(struct lanes *restrict lanes, const uint32_t *restrict words,
                                  const int vectors) {
    vec link[VECTORS], bits[VECTORS], cost[VECTORS];
    UNROLL for (int v = 0, first = 0; v < vectors; v++, first += LANES) {
        struct vec_random random = vec_random_load(&lanes->random, first);
        UNROLL for (int word = 0; word < WORDS; word++)
            vec_store(lanes->bits[word] + first, vec_random_next(&random));
        vec_random_store(&lanes->random, first, &random);
        link[v] = vec_load(lanes->link + first);
        vec_store(lanes->first_link + first, link[v]);
        cost[v] = vec_splat(0);
    }

    for (int word = 0; word < WORDS; word++) {
        UNROLL for (int v = 0, first = 0; v < vectors; v++, first += LANES) bits[v] =
            vec_load(lanes->bits[word] + first);
        UNROLL for (int step = 0; step < STEPS_PER_WORD; step++) {
            UNROLL for (int v = 0; v < vectors; v++) {
                link[v] = vec_gather(words, (link[v] >> OFFSET_SHIFT) + (link[v] & (bits[v] & 7)));
                cost[v] += vec_lookup(COSTS, 8, link[v] >> CODE_SHIFT);
                bits[v] >>= STEP_BITS;
            }
        }
    }

    uint64_t events = 0;
    UNROLL for (int v = 0, first = 0; v < vectors; v++, first += LANES) {
        vec budget = vec_load(lanes->budget + first) - cost[v] % MOVE;
        vec_store(lanes->budget + first, budget);
        vec_store(lanes->moves + first, vec_load(lanes->moves + first) + cost[v] / MOVE);
        vec_store(lanes->link + first, link[v]);
        vec_store(lanes->cost + first, cost[v]);
        vmask parked = vec_greater(link[v] >> CODE_SHIFT & 7, vec_splat(CODE_PARKED - 1));
        events |= (uint64_t)(vmask_bits(parked) | vmask_bits(vec_greater(vec_splat(1), budget)))
                  << first;
    }
    return events;
}

#endif
