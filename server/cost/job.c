/* An image is timed on a piece from its middle: as much as can be read and worked on in time. */
#include "cost/job.h"

#include <math.h>

#include "base/clock.h"

static const double PROGRAM_BYTES = 14 << 20;

/* What a second of effort has time to load, to solve along one axis, and to read past. */
static const double WALKED_VOXELS = 6e6, SOLVED_VOXELS = 2.5e6, READ_VOXELS = 4e7;
enum { FEWEST_SLICES = 12 };

/* Reading a voxel and sealing it. That time counts in no job's `cpu_seconds`, yet it is waited for.
 */
static const double LOADING_SECONDS = 6e-9;

void cost_job_take_image(struct cost_job *job, const struct image_summary *summary) {
    struct image_setup solved = job->spec.setup;
    solved.method = PW_SOLVE;
    job->shape = summary->shape;
    job->conducting_fraction = setup_conducting_fraction(&job->spec.setup, summary);
    job->solver_memory = image_solve_memory(
        summary, &solved, spec_solves_image(&job->spec) ? job->spec.plan.target_error : 1e-4);
}

static bool is_over(void *context) {
    const struct cost_effort *effort = context;
    return clock_seconds() > effort->deadline || (effort->stop && atomic_load(effort->stop));
}

static double read_clock(void *effort) {
    return is_over(effort) ? INFINITY : clock_thread_seconds();
}

/* ---- The piece of an image ------------------------------------------------------------------ */

static double voxels_within(const struct image_shape *shape, uint32_t side) {
    double voxels = 1;
    for (int axis = 0; axis < shape->dimension; axis++)
        voxels *= fmin(shape->sides[axis], side);
    return voxels;
}

/* Its sides, or false if even a few slices would take too long to read. */
static bool choose_piece(const struct cost_job *job, const struct region *region, double seconds,
                         struct image_shape *piece) {
    const struct image_setup *setup = &job->spec.setup;
    const int axes = setup->axes ? __builtin_popcount(setup->axes) : region->shape.dimension;
    const double solved = SOLVED_VOXELS / axes / fmax(job->conducting_fraction, 0.3);
    const double most = seconds * (setup->method == PW_SOLVE ? solved : WALKED_VOXELS);
    uint32_t side = IMAGE_MAX_SIDE;
    while (side > FEWEST_SLICES && voxels_within(&region->shape, side) > most)
        side -= 1 + side / 32;

    *piece = region->shape;
    for (int axis = 0; axis < piece->dimension; axis++)
        piece->sides[axis] = piece->sides[axis] < side ? piece->sides[axis] : side;
    const double slices = seconds * READ_VOXELS / region->whole[1] / region->whole[2];
    if (piece->dimension == 3 && slices < piece->sides[0])
        piece->sides[0] = (uint32_t)fmin(piece->sides[0], fmax(slices, FEWEST_SLICES));
    return 3 * slices >= (piece->dimension == 3 ? piece->sides[0] : 1);
}

/* `loaded` stays empty if that fails, or takes half the time that is left. */
static void load_piece(const struct cost_job *job, const struct region *region,
                       struct cost_effort effort, struct loaded_image *loaded) {
    struct image_shape piece;
    if (effort.cpu_seconds == 0 || !choose_piece(job, region, effort.cpu_seconds, &piece))
        return;
    struct image_setup setup = job->spec.setup;
    setup.crop.axis_count = piece.dimension;
    for (int axis = 0; axis < piece.dimension; axis++) {
        const uint32_t margin = (region->shape.sides[axis] - piece.sides[axis]) / 2;
        setup.crop.ends[axis][0] = region->start[3 - piece.dimension + axis] + margin;
        setup.crop.ends[axis][1] = setup.crop.ends[axis][0] + piece.sides[axis];
    }
    struct image_source source = job->source;
    source.path = job->path;
    effort.deadline = (effort.deadline + clock_seconds()) / 2;
    struct problem ignored;
    image_load(&source, &setup, &(struct image_stop){is_over, &effort}, loaded, &ignored);
}

static pw_status cost_of_image(const struct cost_job *job, pw_cost_options options,
                               struct cost_effort effort, pw_cost *cost) {
    const struct image_setup *setup = &job->spec.setup;
    struct region region;
    pw_whole_image whole;
    struct problem ignored;
    if (!setup_layout(setup, &job->shape, &region, &whole.layout, &ignored))
        return PW_INVALID;
    setup_use(setup, &whole.use);
    const uint64_t voxels = image_voxels(&region.shape);
    whole.conducting_voxels = (uint64_t)((double)voxels * job->conducting_fraction);

    struct loaded_image loaded = {0};
    load_piece(job, &region, effort, &loaded);
    pw_plan plan = job->spec.plan;
    plan.model.medium = loaded.medium;
    plan.model.dimension = region.shape.dimension;
    options.image = loaded.medium && image_voxels(&loaded.shape) == voxels ? NULL : &whole;
    const pw_status status = pw_plan_cost(&plan, &options, cost);
    image_unload(&loaded);
    if (status != PW_OK)
        return status;

    cost->seconds += LOADING_SECONDS * (double)voxels;
    cost->most += 3 * LOADING_SECONDS * (double)voxels;
    cost->memory = (double)image_load_memory(&job->shape, setup) +
                   (spec_solves_image(&job->spec) ? (double)job->solver_memory : cost->memory);
    return PW_OK;
}

/* ---- Any job -------------------------------------------------------------------------------- */

pw_status cost_of_job(const struct cost_job *job, const struct cost_machine *machine,
                      struct cost_effort effort, pw_cost *cost) {
    pw_cost_options options = pw_cost_options_default();
    options.cpu = machine->cpu;
    options.threads = machine->threads;
    options.clock = (pw_clock){read_clock, &effort};
    options.seconds = effort.cpu_seconds;
    const pw_status status = job->spec.is_image ? cost_of_image(job, options, effort, cost)
                                                : pw_plan_cost(&job->spec.plan, &options, cost);
    if (status != PW_OK)
        return status;

    /* Near their limit, fewer walks run side by side and fewer threads work. */
    double most = (double)machine->memory;
    if (job->spec.plan.method == PW_WALK && !job->spec.is_image)
        most = fmin(most, machine->threads * (double)pw_worker_options_default().memory_limit);
    cost->memory = PROGRAM_BYTES + fmax(cost->unit_memory, fmin(cost->memory, most));

    const double share = job->done_units > 0 ? fmax(1 - job->done_units / cost->units, 0) : 1;
    cost->seconds = job->spent_seconds + share * cost->seconds;
    cost->least = job->spent_seconds + share * cost->least;
    cost->most = isinf(cost->most) ? INFINITY : job->spent_seconds + share * cost->most;
    return PW_OK;
}
