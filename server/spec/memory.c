/* Refusals for want of memory; see memory.h. */
#include "spec/memory.h"

#include <inttypes.h>
#include <string.h>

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

static bool refuse_solving(const struct spec *spec, const struct image_summary *summary,
                           size_t needed, size_t budget, struct problem *problem) {
    struct image_setup walked = spec->setup;
    walked.method = PW_WALK;
    for (int i = 0; i < walked.key_count; i++)
        memset(walked.keys[i].axis_sigma, 0, sizeof walked.keys[i].axis_sigma);
    return problem_set(problem, 422, "method",
                       "solving this image needs about %zu MiB of memory, and --memory allows %zu "
                       "MiB; measure it by \"method\": \"walk\", which needs %zu MiB, or crop it",
                       MEBIBYTES(needed) + 1, MEBIBYTES(budget),
                       MEBIBYTES(image_load_memory(&summary->shape, &walked)) + 1);
}

bool memory_check_image(const struct spec *spec, const struct image_summary *summary, size_t budget,
                        struct image_memory *memory, struct problem *problem) {
    bool solves = spec_solves_image(spec);
    *memory = (struct image_memory){
        image_load_memory(&summary->shape, &spec->setup),
        solves ? image_solve_memory(summary, &spec->setup, spec->plan.target_error) : 0};
    if (memory->image <= budget && memory->solver <= budget - memory->image)
        return true;
    if (solves)
        return refuse_solving(spec, summary, memory->image + memory->solver, budget, problem);
    return problem_set(problem, 422, "medium",
                       "this image needs %zu MiB of memory and the server allows %zu MiB; crop it, "
                       "or have the operator raise --memory",
                       MEBIBYTES(memory->image) + 1, MEBIBYTES(budget));
}
