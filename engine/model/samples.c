/* Which sizes to solve, and how many samples of each. Both rules are part of the stream. */
#include "model/samples.h"

#include "base/maths.h"
#include "model/model.h"
#include "model/scales.h"

bool pw_model_is_reduced(const pw_model *model) {
    return model->r == 0 && model->limit == PW_INSULATOR;
}

/* Counts go as 1 / L^(d - 1), so each size takes time in proportion to L. That is within a few
 * percent of the least error that the scaling fit can have for the time. */
uint64_t pw_plan_samples(const pw_plan *plan, int index) {
    const double ratio =
        (double)plan->sizes.sides[plan->sizes.count - 1] / plan->sizes.sides[index];
    return (uint64_t)(pw_pow_whole(ratio, plan->model.dimension - 1) + 0.5);
}

/* 4, 6, 8, 12, 16, 24, ... */
static uint32_t side_at(int step) {
    return (step % 2 ? UINT32_C(6) : UINT32_C(4)) << step / 2;
}

static pw_sizes sides_between(int first, int last, int stride) {
    pw_sizes sizes = {0};
    for (int step = first; step <= last; step += stride)
        sizes.sides[sizes.count++] = side_at(step);
    return sizes;
}

/* The step whose side is nearest to this one, within a least step and a most volume. */
static int step_near(double side, int least, int dimension, double most_sites) {
    int step = least;
    while (1.2 * side_at(step) < side && pw_pow_whole(side_at(step + 1), dimension) <= most_sites)
        step++;
    return step;
}

/* The largest side with which the fit's two errors come out about alike. */
static pw_sizes critical_sizes(const pw_plan *plan) {
    static const double SIDES_FOR_ONE_PERCENT[PW_MAX_DIMENSION + 1] = {0, 0, 128, 48, 24, 16, 12};
    const int dimension = plan->model.dimension;
    double side = SIDES_FOR_ONE_PERCENT[dimension];
    if (plan->target_error > 0)
        side *= pw_pow(0.01 / plan->target_error, 0.9 / dimension);
    const bool iterates = !pw_model_is_reduced(&plan->model);
    return sides_between(0, step_near(iterates ? side / 2 : side, 4, dimension, 0x1p25), 1);
}

/* A sample differs from the endless medium by about (correlation length / side)^d. Two smaller
 * sizes show whether the side was enough. */
static pw_sizes homogeneous_sizes(const pw_plan *plan) {
    const int dimension = plan->model.dimension;
    const double error = plan->target_error > 0 ? plan->target_error : 0.003;
    const double side = pw_correlation_length(&plan->model) * pw_pow(2 / error, 1.0 / dimension);
    const int last = step_near(side, 2, dimension, 0x1p21);
    return sides_between(last >= 4 ? last - 4 : last - 2, last, 2);
}

pw_sizes pw_plan_default_sizes(const pw_plan *plan) {
    const pw_model *model = &plan->model;
    if (model->medium || model->dimension < 2 || model->dimension > PW_MAX_DIMENSION)
        return (pw_sizes){0};
    return pw_model_regime(model) == PW_ANOMALOUS ? critical_sizes(plan) : homogeneous_sizes(plan);
}
