/* A walker's whole state in one word, so that a step is one addition (r = 0).
 *
 * The low half is its place on the graph. The high half adds up the costs of a round's steps.
 */
#ifndef ENGINE_GRAPH_STEP_H
#define ENGINE_GRAPH_STEP_H

#include <stdint.h>

/* A move from a site with z neighbours takes phi/z. In units of phi/lcm(1..12), that is exact. */
enum { CLOCK_TICKS = 27720 };

/* A cost is [parked steps : 6][moves : 6][ticks : 20], which holds MOST_STEPS of them. */
enum { MOST_STEPS = 32, COST_MOVE = 1 << 20, COST_PARKED = 1 << 26 };

#define MOVE_COST(z) (COST_MOVE + CLOCK_TICKS / (z))
static const uint32_t MOVE_COSTS[] = {0,
                                      MOVE_COST(1),
                                      MOVE_COST(2),
                                      MOVE_COST(3),
                                      MOVE_COST(4),
                                      MOVE_COST(5),
                                      MOVE_COST(6),
                                      MOVE_COST(7),
                                      MOVE_COST(8),
                                      MOVE_COST(9),
                                      MOVE_COST(10),
                                      MOVE_COST(11),
                                      MOVE_COST(12)};

/* What to add to a state to change its place by `distance` at a cost. */
static inline uint64_t step_addend(int32_t distance, uint32_t cost) {
    return ((uint64_t)cost << 32) + (uint64_t)(int64_t)distance;
}

static inline uint32_t step_cost(uint64_t state) {
    return (uint32_t)(state >> 32);
}

#endif
