/* The course of an image's solve: the set-up, then each axis. Whatever other threads may read is
 * published through atomics.
 */
#include "solve/multigrid/image_solver.h"

#include <math.h>
#include <stdlib.h>

#include "base/cpu.h"
#include "solve/multigrid/image/axis.h"
#include "solve/multigrid/image/fields.h"
#include "solve/multigrid/image/memory.h"

/* What the set-up costs, and an axis apart from its iterations, counted in iterations. */
#define SET_UP_WORK 4.0
#define AXIS_WORK 2.5

enum { WHOLE_SHARE = 1000000 };

struct image_solver {
    struct image_options options;
    unsigned waiting; /* of the layout's axes */
    double work_done; /* before the present axis */
    struct storage storage;
    struct image_system system;
    struct axis_solve solve;

    _Atomic int state, axis, share;
    struct axis_log logs[3];
    struct agenda agenda;
};

static const struct image_kernel *kernel_for(const struct layout *layout,
                                             const struct image_options *options) {
    bool single = pw_axis_suits_floats(layout, options->target_error);
#ifdef __x86_64__
    if (pw_cpu_path(options->cpu) != PW_CPU_PORTABLE)
        return single ? &pw_image_single_avx2 : &pw_image_double_avx2;
#endif
    return single ? &pw_image_single_portable : &pw_image_double_portable;
}

static bool accepts(const struct image_problem *problem, const struct image_options *options,
                    struct layout *layout) {
    return pw_layout_init(layout, problem) && options->target_error >= IMAGE_LEAST_TARGET &&
           pw_cpu_supported(options->cpu);
}

size_t pw_image_solver_memory(const struct image_problem *problem,
                              const struct image_options *options) {
    struct layout layout;
    if (!accepts(problem, options, &layout))
        return 0;
    return sizeof(struct image_solver) +
           pw_image_storage_bound(&layout, kernel_for(&layout, options)->smoother);
}

/* The axes to come are taken to need what this one does. */
static void forecast(void *context, double done, double left) {
    struct image_solver *solver = context;
    int axes = 1 + __builtin_popcount(solver->waiting & solver->system.clusters.crossed);
    double all = solver->work_done + axes * (AXIS_WORK + done + left);
    int share = (int)(WHOLE_SHARE * (solver->work_done + done) / all);
    if (share > solver->share)
        solver->share = share;
}

static step_function start_axis;

static void end_axis(void *context, uint32_t item) {
    struct image_solver *solver = context;
    if (solver->solve.log->count > 0)
        solver->work_done += AXIS_WORK + solver->solve.log->count;
    if (solver->options.fields)
        solver->state = IMAGE_FIELDS;
    else
        start_axis(solver, item);
}

static void start_axis(void *context, uint32_t item) {
    (void)item;
    struct image_solver *solver = context;
    if (!solver->waiting) {
        solver->share = WHOLE_SHARE;
        solver->state = IMAGE_DONE;
        return;
    }
    int axis = __builtin_ctz(solver->waiting), own = axis - solver->system.blocks.layout.first_axis;
    solver->waiting &= solver->waiting - 1;
    solver->axis = own;
    solver->solve = (struct axis_solve){.system = &solver->system,
                                        .log = &solver->logs[own],
                                        .axis = axis,
                                        .target_error = fmin(solver->options.target_error, 0.5),
                                        .forecast = forecast,
                                        .context = solver};
    agenda_add(&solver->agenda, pw_axis_solve, &solver->solve);
    agenda_add(&solver->agenda, end_axis, solver);
}

static void end_set_up(void *context, uint32_t item) {
    struct image_solver *solver = context;
    solver->work_done = SET_UP_WORK;
    if (!(solver->waiting & solver->system.clusters.crossed) ||
        pw_system_take_vectors(&solver->system))
        start_axis(solver, item);
}

static void set_up(void *context, uint32_t item) {
    (void)item;
    struct image_solver *solver = context;
    agenda_add(&solver->agenda, pw_blocks_build, &solver->system.blocks);
    agenda_add(&solver->agenda, pw_clusters_find, &solver->system.clusters);
    agenda_add(&solver->agenda, end_set_up, solver);
}

pw_status pw_image_solver_new(const struct image_problem *problem,
                              const struct image_options *options, struct image_solver **solver) {
    struct layout layout;
    *solver = NULL;
    if (!accepts(problem, options, &layout) || !problem->phases)
        return PW_INVALID;
    struct image_solver *made = calloc(1, sizeof *made);
    if (!made)
        return PW_NO_MEMORY;
    made->options = *options;
    made->waiting = options->axes << layout.first_axis & 7;
    if (options->memory_limit)
        made->storage.limit =
            options->memory_limit > sizeof *made ? options->memory_limit - sizeof *made : 1;
    made->axis = -1;

    struct image_system *system = &made->system;
    system->kernel = kernel_for(&layout, options);
    system->clusters.blocks = &system->blocks;
    system->blocks.layout = layout;
    system->blocks.hierarchy.agenda = &made->agenda;
    system->blocks.hierarchy.storage = &made->storage;
    system->blocks.hierarchy.smoother = system->kernel->smoother;
    system->blocks.hierarchy.spare_links = UINT64_MAX;
    pw_agenda_start(&made->agenda, set_up, made);
    *solver = made;
    return PW_OK;
}

void pw_image_solver_free(struct image_solver *solver) {
    if (solver)
        pw_storage_free(&solver->storage);
    free(solver);
}

static enum image_state state_of(const struct image_solver *solver) {
    if (agenda_status(&solver->agenda) != PW_OK)
        return IMAGE_FAILED;
    return agenda_is_busy(&solver->agenda) ? IMAGE_WORKING : (enum image_state)solver->state;
}

enum image_state pw_image_solver_work(struct image_solver *solver, uint64_t effort) {
    return pw_agenda_work(&solver->agenda, effort) == AGENDA_TAKEN ? IMAGE_SURPLUS
                                                                   : state_of(solver);
}

struct image_progress pw_image_solver_progress(const struct image_solver *solver) {
    struct image_progress progress = {.state = state_of(solver)};
    progress.status = agenda_status(&solver->agenda);
    progress.axis = solver->axis;
    progress.share = (double)solver->share / WHOLE_SHARE;
    progress.memory = sizeof *solver + solver->storage.held;
    return progress;
}

size_t pw_image_solver_iterations(const struct image_solver *solver, int axis, size_t first,
                                  struct image_iteration *iterations, size_t most) {
    const struct axis_log *log = &solver->logs[axis];
    size_t copied = 0;
    for (size_t count = (size_t)log->count; copied < most && first + copied < count; copied++)
        iterations[copied] = log->iterations[first + copied];
    return copied;
}

bool pw_image_solver_axis(const struct image_solver *solver, int axis, struct image_axis *result) {
    if (!solver->logs[axis].solved)
        return false;
    *result = solver->logs[axis].result;
    return true;
}

void pw_image_solver_potential(const struct image_solver *solver, uint64_t first, size_t count,
                               float *potential) {
    pw_fields_potential(&solver->system, first, count, potential);
}

void pw_image_solver_flux(const struct image_solver *solver, uint64_t first, size_t count,
                          float *flux) {
    pw_fields_flux(&solver->system, first, count, flux);
}

void pw_image_solver_continue(struct image_solver *solver) {
    solver->state = IMAGE_WORKING;
    pw_agenda_start(&solver->agenda, start_axis, solver);
}
