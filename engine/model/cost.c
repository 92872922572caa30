/* What work costs: cautious guesses for cutting it up and finding room for it, and typical values
 * for forecasts. */
#include "model/cost.h"

#include "base/maths.h"
#include "image/medium.h"
#include "image/volume.h"
#include "model/model.h"
#include "model/samples.h"
#include "model/scales.h"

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

/* ---- Cautious guesses ----------------------------------------------------------------------- */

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

/* In all of a unit's samples, each of which also costs as much as a hundred sites to set up. */
static double unit_sites(const pw_plan *plan) {
    double sites = 0;
    for (int i = 0; i < plan->sizes.count; i++)
        sites += (double)pw_plan_samples(plan, i) * (sites_of(plan, i) + 100);
    return sites;
}

double pw_plan_unit_seconds(const pw_plan *plan, double walk_time) {
    if (plan->method == PW_WALK)
        return SECONDS_PER_WALK_TIME * walk_time * plan->model.laps;
    if (plan->model.medium)
        return CONDUCTING_VOXEL_SECONDS *
               (double)pw_medium_facts(plan->model.medium)->conducting_voxels;
    return unit_sites(plan) * cost_per_site(&plan->model).seconds;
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

/* ---- Typical values ------------------------------------------------------------------------- */

static const double WALK_SECONDS = 1e-6; /* to start one and to tally it */
static const double MOVE_SECONDS = 1e-9, REPEATED_MOVE_SECONDS = 5e-10, STEP_SECONDS = 1.5e-9;
static const double SOLVED_VOXEL_SECONDS = 1.3e-7; /* for one axis */
static const double SHORTEST_WALK = 1;

/* Work slows by this power of its memory, once that no longer fits the caches. */
static const double SPILL_POWER = 0.12, CACHE_BYTES = 8 << 20, MOST_CACHES = 500;

static double lattice_directions(const pw_model *model) {
    return model->lattice == PW_HYPERCUBIC ? 2 * model->dimension : 6;
}

/* A move between two sites of sigma2 is as quick as any. Walkers make such moves until they have
 * settled on sigma1, as they do in proportion to sigma. */
static double walk_moves(const pw_model *model, double walk_time) {
    if (model->lattice == PW_SIERPINSKI)
        return 4 * walk_time;
    const double p = pw_model_p(model), r = model->r, directions = lattice_directions(model);
    const double mean_sigma = p + (1 - p) * r;
    if (r == 0 || model->percolation == PW_BOND)
        return walk_time * fmax(directions * mean_sigma, r == 0 ? 2 : 0);
    const double open = (square(p) + (1 - square(p)) * r) / mean_sigma;
    return directions * (walk_time * open + (1 - open) * walk_time / (1 + p * walk_time));
}

/* Sites go as T^(d_s / 2) at the threshold. Above it a walk finds them at a steady rate, or in two
 * dimensions nearly so. Below it they run out. */
static double walk_sites(const pw_model *model, double walk_time) {
    if (model->dimension == 1)
        return 2 * sqrt(walk_time);
    const double critical = 1.5 * pw_pow(walk_time, 0.66);
    if (pw_model_regime(model) == PW_TRAPPED)
        return fmin(critical, pw_pow(fmin(pw_correlation_length(model), 1e4), 2.5) + 10);
    const double rate = pw_model_excess(model) * (model->dimension == 2 ? 0.2 : 0.75);
    return fmax(critical, rate * walk_moves(model, walk_time));
}

static double walk_seconds(const pw_model *model, double walk_time) {
    if (model->medium)
        return model->laps * (WALK_SECONDS + STEP_SECONDS * 2 * model->dimension * walk_time);
    const double moves = walk_moves(model, walk_time);
    if (model->r > 0)
        return WALK_SECONDS + MOVE_SECONDS * moves;
    const double visit = model->dimension == 2 ? 2e-8 : 1.5e-8 * model->dimension;
    return WALK_SECONDS + REPEATED_MOVE_SECONDS * moves + visit * walk_sites(model, walk_time);
}

static double site_seconds(const pw_model *model) {
    if (model->r > 0)
        return 6e-7;
    if (model->limit == PW_SUPERCONDUCTOR)
        return 4e-8 * model->dimension * (model->dimension - 1);
    const double excess = pw_model_excess(model);
    return model->dimension == 2 ? 1.4e-8 + 7e-7 * excess : 3.5e-9 + 4e-7 * excess;
}

double pw_typical_unit_bytes(const pw_plan *plan, double walk_time) {
    const pw_model *model = &plan->model;
    if (plan->method == PW_SOLVE && !model->medium)
        return sites_of(plan, plan->sizes.count - 1) * cost_per_site(model).bytes / 2;
    if (!pw_model_has_clusters(model))
        return 0;
    return walk_sites(model, walk_time) * (36 + 130 * model->dimension * pw_model_excess(model));
}

int pw_typical_lanes(const pw_plan *plan) {
    if (plan->method == PW_SOLVE)
        return 1;
    return pw_model_has_clusters(&plan->model) ? 8 : 64;
}

double pw_typical_unit_seconds(const pw_plan *plan, double walk_time) {
    if (pw_plan_solves_image(plan))
        return SOLVED_VOXEL_SECONDS *
               (double)pw_medium_facts(plan->model.medium)->conducting_voxels;
    const double bytes = pw_typical_lanes(plan) * pw_typical_unit_bytes(plan, walk_time);
    const double spilling = pw_pow(fmin(fmax(bytes / CACHE_BYTES, 1), MOST_CACHES), SPILL_POWER);
    return spilling * (plan->method == PW_WALK ? walk_seconds(&plan->model, walk_time)
                                               : unit_sites(plan) * site_seconds(&plan->model));
}

pw_plan pw_plan_scaled_down(const pw_plan *plan, double unit_seconds) {
    pw_plan small = *plan;
    uint32_t *side = &small.sizes.sides[0];
    while (pw_typical_unit_seconds(&small, small.walk_time) > unit_seconds) {
        if (small.walk_time > SHORTEST_WALK)
            small.walk_time *= 0.8;
        else if (small.sizes.count > 1) /* the largest takes the most time */
            small.sizes = (pw_sizes){1, {small.sizes.sides[small.sizes.count - 1]}};
        else if (*side > 2)
            *side -= 1 + *side / 8;
        else
            break;
    }
    return small;
}
