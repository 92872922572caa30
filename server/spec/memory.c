/* Refusals for want of memory; see memory.h. */
#include "spec/memory.h"

#include <inttypes.h>

#define MEBIBYTES(bytes) ((bytes) >> 20)

/* The largest side below `too_large` whose samples fit, or 1 if none does. */
static uint32_t largest_side(const pw_plan *plan, uint32_t too_large, size_t budget) {
    pw_plan trial = *plan;
    uint32_t fitting = 1;
    while (too_large - fitting > 1) {
        uint32_t side = fitting + (too_large - fitting) / 2;
        trial.sizes = (pw_sizes){1, {side}};
        if (pw_plan_worker_memory(&trial, 0) <= budget)
            fitting = side;
        else
            too_large = side;
    }
    return fitting;
}

bool memory_check_samples(const struct spec *spec, size_t budget, struct problem *problem) {
    const pw_plan *plan = &spec->plan;
    size_t needed = plan->sizes.count > 0 ? pw_plan_worker_memory(plan, 0) : 0;
    if (needed <= budget)
        return true;
    uint32_t side = plan->sizes.sides[plan->sizes.count - 1];
    uint32_t fitting = largest_side(plan, side, budget);
    problem_set(problem, 422, "size",
                "a sample of size %" PRIu32 " needs %zu MiB of memory, and --memory allows %zu MiB",
                side, MEBIBYTES(needed) + 1, MEBIBYTES(budget));
    if (fitting == 1)
        return problem_set(problem, 422, "size", "%s; no size fits in that", problem->detail);
    return problem_set(problem, 422, "size", "%s; the largest size that fits is %" PRIu32,
                       problem->detail, fitting);
}
