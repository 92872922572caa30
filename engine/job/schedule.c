/* Decision counts, and the default bias limit. Pure functions of a plan. */
#include "job/schedule.h"

#include <math.h>

#include "image/medium.h"
#include "model/model.h"

enum {
    /* With fewer walks an error bar is too rough to act on. */
    FIRST_DECISION = 256,
    /* Solved samples scatter far less, and cost far more. */
    FIRST_SOLVED_DECISION = 64,
    /* A job with a target looks this often per doubling, so it overshoots by 4% on average. */
    TARGET_LOOKS = 8,
    TRIAL_LOOKS = 2,
    TRIAL_LIMIT = 65536
};

/* The default limits are this over a power of four. Steps so coarse give most sizes of a job the
 * same walk time, so that extending a small job gives what asking for a large one would. */
static const double WIDEST_BIAS_LIMIT = 0.004;

/* The next number above `count` among `looks` evenly spaced ones per doubling. */
static uint64_t next_look(uint64_t count, uint64_t looks) {
    uint64_t step = 1;
    while (count / step >= 2 * looks)
        step *= 2;
    return (count / step + 1) * step;
}

uint64_t pw_stage_limit(const pw_plan *plan, uint32_t stage) {
    if (stage > 0)
        return TRIAL_LIMIT;
    int axes[3];
    if (pw_plan_solves_image(plan))
        return (uint64_t)pw_medium_measured_axes(plan->model.medium, axes);
    return (plan->clusters > 0 ? plan->clusters : PW_MAX_CLUSTERS) * plan->sets;
}

uint64_t pw_plan_chunk_end(const pw_plan *plan, uint32_t stage, uint64_t first) {
    uint64_t limit = pw_stage_limit(plan, stage);
    if (first >= limit || (stage == 0 && plan->target_error == 0))
        return limit;
    if (pw_plan_solves_image(plan))
        return first + 1;
    first = greater(first, (plan->method == PW_WALK ? FIRST_DECISION : FIRST_SOLVED_DECISION) - 1);
    if (stage > 0)
        return next_look(first, TRIAL_LOOKS);
    return lesser(next_look(first / plan->sets, TARGET_LOOKS) * plan->sets, limit);
}

bool pw_decision_due(const pw_plan *plan, uint32_t stage, uint64_t done) {
    return done > 0 && pw_plan_chunk_end(plan, stage, done - 1) == done;
}

double pw_typical_spread(const pw_plan *plan) {
    const pw_model *model = &plan->model;
    if (plan->method == PW_SOLVE)
        return pw_model_regime(model) == PW_ANOMALOUS ? 0.15 : 0.05;
    if (model->medium) /* averaging over time origins and the control variate take out most */
        return 0.7;
    if (pw_model_regime(model) != PW_DIFFUSIVE)
        return 1.2;
    /* Of the late slope or its extrapolation, for Gaussian displacements. */
    return sqrt((pw_plan_extrapolates(plan) ? 3.5 : 6.0) / model->dimension);
}

double pw_plan_bias_limit(const pw_plan *plan) {
    if (plan->bias_limit > 0)
        return plan->bias_limit;
    double walks = (double)pw_stage_limit(plan, 0);
    double error = fmax(plan->target_error, pw_typical_spread(plan) / sqrt(walks));
    /* Who asks for a rough answer wants it soon. An image's crossing time would allow no sooner. */
    const bool rough = pw_plan_extrapolates(plan) && plan->target_error > 0;
    double limit = rough && 0.8 * plan->target_error >= 4 * WIDEST_BIAS_LIMIT
                       ? 4 * WIDEST_BIAS_LIMIT
                       : WIDEST_BIAS_LIMIT;
    while (limit > 0.8 * error)
        limit /= 4;
    return limit;
}
