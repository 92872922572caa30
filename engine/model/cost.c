/* Rough guesses at what work costs, for cutting it up and finding room for it. */
#include "base/maths.h"
#include "image/medium.h"
#include "image/volume.h"
#include "model/model.h"
#include "model/samples.h"

/* What a walker holds at the paper's longest walk time, and a cautious cost of a unit of time. */
static const double PAPER_WALKER_BYTES = 224.0 * 1024 * 1024, PAPER_WALK_TIME = 1e7;
static const double SECONDS_PER_WALK_TIME = 1e-7;
static const double LARGEST_WALKER_BYTES = 0x1p31; /* it can address no more */

static const double SMALLEST_SAMPLER_BYTES = 4 << 20;

/* The solver of images: its fixed bytes, those of any voxel, and what a conducting one costs.
 * The line passes through solid images, and open and tight rocks; noise takes up to three times it.
 */
enum { SOLVER_BYTES = 2 << 20, VOXEL_BYTES = 4, CONDUCTING_VOXEL_BYTES = 27 };
static const double CONDUCTING_VOXEL_SECONDS = 5e-7;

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
    if (plan->model.medium)
        return CONDUCTING_VOXEL_SECONDS *
               (double)pw_medium_facts(plan->model.medium)->conducting_voxels;
    double sites = 0;
    for (int i = 0; i < plan->sizes.count; i++)
        sites += (double)pw_plan_samples(plan, i) * (sites_of(plan, i) + 100);
    return sites * cost_per_site(&plan->model).seconds;
}

size_t pw_image_solve_memory(uint64_t voxels, uint64_t conducting_voxels) {
    return (size_t)(SOLVER_BYTES + VOXEL_BYTES * voxels +
                    CONDUCTING_VOXEL_BYTES * conducting_voxels);
}

size_t pw_plan_worker_memory(const pw_plan *plan, double walk_time) {
    if (pw_plan_solves_image(plan)) {
        const struct medium_facts *image = pw_medium_facts(plan->model.medium);
        return pw_image_solve_memory(volume_voxels(&image->layout), image->conducting_voxels);
    }
    double bytes =
        fmin(PAPER_WALKER_BYTES * fmax(1, walk_time / PAPER_WALK_TIME), LARGEST_WALKER_BYTES);
    if (plan->method == PW_SOLVE && plan->sizes.count > 0)
        bytes = SMALLEST_SAMPLER_BYTES +
                sites_of(plan, plan->sizes.count - 1) * cost_per_site(&plan->model).bytes;
    return bytes < 0x1p62 ? (size_t)bytes : (size_t)1 << 62;
}
