/* Rough guesses at what work costs, for cutting it up and finding room for it. */
#include "base/maths.h"
#include "model/model.h"
#include "model/samples.h"

/* What a walker holds at the paper's longest walk time, and a cautious cost of a unit of time. */
static const double PAPER_WALKER_BYTES = 224.0 * 1024 * 1024, PAPER_WALK_TIME = 1e7;
static const double SECONDS_PER_WALK_TIME = 1e-7;

static const double SMALLEST_SAMPLER_BYTES = 4 << 20;

struct site_cost {
    double seconds, bytes;
};

static struct site_cost cost_per_site(const pw_model *model) {
    const double bonds = model->lattice == PW_TRIANGULAR ? 3 : model->dimension;
    const double edge_bytes = 120 + 12.0 * model->dimension;
    if (!pw_model_is_reduced(model))
        return (struct site_cost){3e-7 * bonds, 300 + edge_bytes * bonds};
    const double excess = pw_model_excess(model), critical_bytes = model->dimension == 2 ? 48 : 24;
    return (struct site_cost){2e-8 + 2e-6 * excess,
                              critical_bytes + 2.5 * edge_bytes * bonds * excess};
}

static double sites_of(const pw_plan *plan, int index) {
    return pw_pow_whole(plan->sizes.sides[index], plan->model.dimension);
}

double pw_plan_unit_seconds(const pw_plan *plan, double walk_time) {
    if (plan->method == PW_WALK)
        return SECONDS_PER_WALK_TIME * walk_time * plan->model.laps;
    double sites = 0;
    for (int i = 0; i < plan->sizes.count; i++)
        sites += (double)pw_plan_samples(plan, i) * (sites_of(plan, i) + 100);
    return sites * cost_per_site(&plan->model).seconds;
}

size_t pw_plan_worker_memory(const pw_plan *plan, double walk_time) {
    double bytes = PAPER_WALKER_BYTES * fmax(1, walk_time / PAPER_WALK_TIME);
    if (plan->method == PW_SOLVE && plan->sizes.count > 0)
        bytes = SMALLEST_SAMPLER_BYTES +
                sites_of(plan, plan->sizes.count - 1) * cost_per_site(&plan->model).bytes;
    return bytes < 0x1p62 ? (size_t)bytes : (size_t)1 << 62;
}
