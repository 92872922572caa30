/* One solver serves all the axes from the first that is fed, so they share its set-up. */
#include "solve/image/axis_worker.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "image/volume.h"
#include "solve/image/problem.h"
#include "work/part.h"

enum { PIECE_VOXELS = 1 << 16, PIECE_EFFORT = 2000000 };

struct axis_worker {
    const pw_plan *plan;
    pw_worker_options options;
    int axes[3], unit_count; /* the axis of each unit */

    struct image_solver *solver; /* NULL until it is fed */
    int first_unit;              /* that the solver has */
    atomic_uint queued;          /* bit u for each unit that is fed and not taken */
    size_t reported;             /* iterations of the lowest of those, in parts so far */
    _Atomic pw_status failure;

    /* Whoever sets `passing` may read the fields, and use what follows it. */
    atomic_uint passed; /* bit a for each axis whose fields the sink has had */
    atomic_bool passing;
    uint64_t next_voxel;
    float piece[]; /* the potential, then the flux */
};

struct axis_worker *pw_axis_worker_new(const pw_plan *plan, const pw_worker_options *options) {
    size_t floats = options->fields.take ? 4 * PIECE_VOXELS : 0;
    struct axis_worker *worker = calloc(1, sizeof *worker + floats * sizeof(float));
    if (!worker)
        return NULL;
    worker->plan = plan;
    worker->options = *options;
    worker->unit_count = pw_medium_measured_axes(plan->model.medium, worker->axes);
    return worker;
}

void pw_axis_worker_free(struct axis_worker *worker) {
    if (worker && worker->solver)
        pw_image_solver_free(worker->solver);
    free(worker);
}

size_t pw_axis_worker_memory(const struct axis_worker *worker) {
    return sizeof *worker + (worker->solver ? pw_image_solver_progress(worker->solver).memory : 0);
}

/* ---- Feeding -------------------------------------------------------------------------------- */

static pw_status start_solver(struct axis_worker *worker, int first_unit) {
    const pw_medium *medium = worker->plan->model.medium;
    struct image_problem problem;
    pw_image_problem_init(&problem, pw_medium_facts(medium));
    problem.phases = pw_medium_phases(medium);

    struct image_options options = {.target_error = worker->plan->target_error,
                                    .fields = worker->options.fields.take != NULL,
                                    .cpu = worker->options.cpu,
                                    .memory_limit = worker->options.memory_limit};
    for (int unit = first_unit; unit < worker->unit_count; unit++)
        options.axes |= 1U << worker->axes[unit];
    worker->first_unit = first_unit;
    return pw_image_solver_new(&problem, &options, &worker->solver);
}

pw_status pw_axis_worker_feed(struct axis_worker *worker, pw_chunk chunk) {
    if (chunk.count != 1 || chunk.first >= (uint64_t)worker->unit_count ||
        (int)chunk.first < worker->first_unit)
        return PW_INVALID;
    pw_status status = worker->solver ? PW_OK : start_solver(worker, (int)chunk.first);
    if (status == PW_OK)
        atomic_fetch_or(&worker->queued, 1U << chunk.first);
    return status;
}

/* ---- Working -------------------------------------------------------------------------------- */

static bool pass_piece(struct axis_worker *worker, int axis) {
    uint64_t voxels = volume_voxels(&pw_medium_facts(worker->plan->model.medium)->layout);
    uint64_t first = worker->next_voxel;
    size_t count = voxels - first < PIECE_VOXELS ? (size_t)(voxels - first) : PIECE_VOXELS;
    float *potential = worker->piece, *flux = potential + PIECE_VOXELS;
    pw_image_solver_potential(worker->solver, first, count, potential);
    pw_image_solver_flux(worker->solver, first, count, flux);

    const pw_field_sink *sink = &worker->options.fields;
    if (!sink->take(sink->context, &(pw_field_piece){axis, first, count, potential, flux}))
        return false;
    worker->next_voxel = (first + count) % voxels;
    if (worker->next_voxel == 0) {
        atomic_fetch_or(&worker->passed, 1U << axis);
        pw_image_solver_continue(worker->solver);
    }
    return true;
}

/* Another thread may have passed them all since this one heard that they wait. */
static pw_status pass_fields(struct axis_worker *worker, uint64_t effort) {
    if (atomic_exchange(&worker->passing, true))
        return PW_SURPLUS;
    for (uint64_t spent = 0; spent <= effort && worker->failure == PW_OK; spent += PIECE_EFFORT) {
        struct image_progress progress = pw_image_solver_progress(worker->solver);
        if (progress.state != IMAGE_FIELDS)
            break;
        if (!pass_piece(worker, progress.axis))
            worker->failure = PW_FIELDS_LOST;
    }
    atomic_store(&worker->passing, false);
    return worker->failure;
}

pw_status pw_axis_worker_run(struct axis_worker *worker, uint64_t effort) {
    if (worker->failure != PW_OK || pw_axis_worker_idle(worker))
        return worker->failure;
    switch (pw_image_solver_work(worker->solver, effort)) {
    case IMAGE_SURPLUS:
        return PW_SURPLUS;
    case IMAGE_FIELDS:
        return pass_fields(worker, effort);
    case IMAGE_FAILED: {
        pw_status status = pw_image_solver_progress(worker->solver).status;
        return status == PW_MEMORY_LIMIT ? PW_TOO_LARGE : status;
    }
    case IMAGE_WORKING:
    case IMAGE_DONE:
        break;
    }
    return PW_OK;
}

/* ---- Reporting ------------------------------------------------------------------------------ */

static bool is_finished(const struct axis_worker *worker, int axis, struct image_axis *result) {
    return pw_image_solver_axis(worker->solver, axis, result) &&
           (!worker->options.fields.take || atomic_load(&worker->passed) >> axis & 1);
}

bool pw_axis_worker_idle(const struct axis_worker *worker) {
    unsigned queued = atomic_load(&worker->queued);
    struct image_axis result;
    for (int unit = 0; unit < worker->unit_count; unit++)
        if (queued >> unit & 1 && !is_finished(worker, worker->axes[unit], &result))
            return false;
    return true;
}

static double share_of_job(const struct axis_worker *worker) {
    double solved = pw_image_solver_progress(worker->solver).share;
    return (worker->first_unit + solved * (worker->unit_count - worker->first_unit)) /
           worker->unit_count;
}

/* `result` is NULL for an axis that is not finished, which then has some iterations. */
static void fill_report(struct axis_report *report, const struct image_iteration *iterations,
                        size_t count, const struct image_axis *result) {
    for (size_t i = 0; i < count; i++)
        report->history[i] = (pw_estimate){iterations[i].conductivity, iterations[i].error};
    struct axis_state *state = &report->state;
    *state = (struct axis_state){.iterations = (uint32_t)count,
                                 .percolates = true,
                                 .column = {{NAN, NAN}, {NAN, NAN}, {NAN, NAN}}};
    if (!result) {
        state->column[report->axis] = report->history[count - 1];
        return;
    }
    state->solved = true;
    state->percolates = result->percolates;
    state->stalled = result->stalled;
    state->connected_voxels = result->connected_voxels;
    memcpy(state->column, result->column, sizeof state->column);
}

pw_part *pw_axis_worker_take(struct axis_worker *worker) {
    unsigned queued = atomic_load(&worker->queued);
    if (queued == 0)
        return NULL;
    int unit = __builtin_ctz(queued), axis = worker->axes[unit];
    struct image_axis result;
    struct image_iteration iterations[IMAGE_MOST_ITERATIONS];
    bool finished = is_finished(worker, axis, &result); /* first, so that no iteration is missed */
    size_t count =
        pw_image_solver_iterations(worker->solver, axis, 0, iterations, IMAGE_MOST_ITERATIONS);
    if (!finished && count == worker->reported)
        return NULL;

    pw_chunk chunk = {.first = (uint64_t)unit, .count = finished};
    pw_part *part = pw_part_new_report(worker->plan, chunk, count);
    if (!part) {
        worker->failure = PW_NO_MEMORY;
        return NULL;
    }
    part->report->axis = axis;
    part->report->share = share_of_job(worker);
    fill_report(part->report, iterations, count, finished ? &result : NULL);
    worker->reported = finished ? 0 : count;
    if (finished)
        atomic_fetch_and(&worker->queued, ~(1U << unit));
    return part;
}
