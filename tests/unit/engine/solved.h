/* Plans that solve lattices. */
#ifndef TESTS_SOLVED_H
#define TESTS_SOLVED_H

#include "percwalk.h"

/* At the threshold, with seed 1, and sides that double from the first to the last. */
static inline pw_plan solved_plan(int dimension, pw_percolation percolation, uint32_t first_side,
                                  uint32_t last_side, uint64_t clusters) {
    pw_plan plan = pw_plan_default();
    plan.method = PW_SOLVE;
    plan.model.dimension = dimension;
    plan.model.percolation = percolation;
    plan.clusters = clusters;
    plan.seed = 1;
    for (uint32_t side = first_side; side <= last_side; side *= 2)
        plan.sizes.sides[plan.sizes.count++] = side;
    return plan;
}

#define SOLVED(first_side, last_side, ...)                                                         \
    {                                                                                              \
        .model = {__VA_ARGS__, .laps = 1}, .clusters = 5, .sets = 2, .seed = 7,                    \
        .method = PW_SOLVE, .sizes = {                                                             \
            2,                                                                                     \
            {first_side, last_side}                                                                \
        }                                                                                          \
    }

/* Small plans that between them reach every stage of the sampler. */
static const pw_plan SOLVED_PLANS[] = {
    SOLVED(5, 70, .dimension = 2, .p = PW_CRITICAL),
    SOLVED(4, 23, .dimension = 2, .p = PW_CRITICAL, .percolation = PW_BOND,
           .lattice = PW_TRIANGULAR),
    SOLVED(8, 16, .dimension = 3, .p = PW_CRITICAL, .percolation = PW_BOND),
    SOLVED(6, 7, .dimension = 3, .p = 0.8),
    SOLVED(3, 4, .dimension = 6, .p = PW_CRITICAL, .percolation = PW_BOND),
    SOLVED(6, 9, .dimension = 3, .p = PW_CRITICAL, .limit = PW_SUPERCONDUCTOR),
    SOLVED(9, 12, .dimension = 2, .p = PW_CRITICAL, .r = 1e-3),
};

#endif
