/* What a plan will cost: its course by the laws of model/cost.h, corrected by rehearsals.
 *
 * The job itself goes first, if that could settle its walk time or its count. Then many small units
 * show the spread, and a few large ones the speed and the memory.
 */
#include <stdlib.h>

#include "base/maths.h"
#include "estimate/conductivity.h"
#include "estimate/search.h"
#include "job/method.h"
#include "job/outlook.h"
#include "job/rehearsal.h"
#include "job/stand_in.h"
#include "model/cost.h"
#include "model/model.h"
#include "model/scales.h"

enum { SPREAD_WALKS = 256, SPREAD_SAMPLES = 128, SPEED_SAMPLES = 4 };
enum { TIMED_SIDE = 40, UNTIMED_SIDE = 8 }; /* of a stand-in */

/* Beyond this many times the timed unit, caches and iterations may tell. */
static const double TRUSTED_SCALE = 100;

/* A solver's time for a voxel grows by about this power of the voxels. */
static const double SOLVE_GROWTH = 0.06;

/* The factors by which each doubt may put a cost too high, and too low. */
static const struct {
    double over, under;
} DOUBTS[] = {
    [PW_DOUBT_NONE] = {1.5, 1.5},
    [PW_DOUBT_COUNT] = {2, 2},
    [PW_DOUBT_SCALE] = {2, 3},
    [PW_DOUBT_PIECE] = {2, 3},
    [PW_DOUBT_WALK_TIME] = {3, 3},
    [PW_DOUBT_SPEED] = {5, 10},
    [PW_DOUBT_IMAGE] = {5, 10},
    [PW_DOUBT_LEVELLING] = {3, INFINITY},
    [PW_DOUBT_SURVIVAL] = {1.5, INFINITY},
};

struct forecast {
    const pw_plan *plan;
    const pw_cost_options *options;
    double seconds_left; /* for rehearsals */

    struct course course;
    double spent;    /* by the job itself, on stages that the course leaves out */
    bool is_timed;   /* so that `slowness` is no guess */
    double slowness; /* real seconds over typical ones */
    double worker_memory;
    pw_doubt doubt;
};

static void note_doubt(struct forecast *forecast, pw_doubt doubt) {
    forecast->doubt = doubt > forecast->doubt ? doubt : forecast->doubt;
}

static pw_plan plan_at(const struct forecast *forecast, double walk_time) {
    pw_plan plan = *forecast->plan;
    plan.walk_time = walk_time;
    return plan;
}

static struct rehearsal rehearse_units(struct forecast *forecast, const pw_plan *plan, double share,
                                       uint64_t least) {
    const double seconds = share * forecast->seconds_left;
    forecast->seconds_left -= seconds;
    return seconds > 0 ? pw_rehearse_units(plan, forecast->options, seconds, least)
                       : (struct rehearsal){0};
}

/* ---- The job itself ------------------------------------------------------------------------- */

static bool count_is_known(const pw_job *job) {
    return job->plan.target_error == 0 ||
           (job->stage == 0 && job->done >= pw_plan_chunk_end(&job->plan, 0, 0));
}

/* Returns whether it got to its end, which leaves nothing to forecast. */
static bool rehearse_job(struct forecast *forecast, struct rehearsal *own) {
    const pw_plan *plan = forecast->plan;
    const double seconds = 0.5 * forecast->seconds_left;
    const double to_first_look = (double)pw_plan_chunk_end(plan, 0, 0) *
                                 pw_typical_unit_seconds(plan, forecast->course.walk_time);
    const double to_learn = own->job->stage > 0 ? forecast->course.search : to_first_look;
    if (seconds == 0 || to_learn > 2 * seconds)
        return pw_job_done(own->job);
    pw_rehearse(own, forecast->options, seconds, 0);
    forecast->seconds_left -= seconds;
    forecast->course = pw_job_course(own->job);
    forecast->spent = pw_plan_searches(plan) ? own->seconds : 0;
    return pw_job_done(own->job);
}

/* ---- Small units, for their spread ---------------------------------------------------------- */

/* Of one sample, or of one that is not 0. */
static double sample_spread(const pw_job *job, bool of_nonzero) {
    pw_result *result = malloc(sizeof *result);
    double spread = NAN;
    if (result && pw_job_result(job, result)) {
        const pw_size_row *row = &result->sizes[0];
        const bool resists = job->plan.model.limit == PW_SUPERCONDUCTOR;
        const pw_estimate mean = of_nonzero ? row->nonzero_mean
                                 : resists  ? row->resistivity
                                            : row->conductivity;
        spread = mean.error / mean.value * sqrt((double)row->samples);
    }
    free(result);
    return spread;
}

static void find_sample_count(struct forecast *forecast) {
    const pw_plan *plan = forecast->plan;
    const pw_model *model = &plan->model;
    const uint32_t side = plan->sizes.sides[plan->sizes.count - 1];
    pw_plan single = *plan;
    single.sizes = (pw_sizes){1, {side}};
    const struct rehearsal small = rehearse_units(forecast, &single, 0.4, SPREAD_SAMPLES);
    if (!small.job)
        return;
    const double typical = pw_typical_sample_spread(model, small.job->plan.sizes.sides[0]);
    const bool fits = pw_model_regime(model) == PW_ANOMALOUS && plan->sizes.count > 2;
    const double spread = sample_spread(small.job, fits);
    if (spread >= 0 && typical > 0)
        forecast->course.units =
            pw_units_for_spread(plan, spread * pw_typical_sample_spread(model, side) / typical);
    pw_job_free(small.job);
}

static void find_walk_count(struct forecast *forecast, const pw_job *small) {
    const double error = pw_method_of(&small->plan)->relative_error(&small->plan, small->tally);
    if (error < 1)
        forecast->course.units =
            pw_units_for_spread(forecast->plan, error * sqrt((double)small->done));
}

/* Walks must cross the whole image at the speed seen, and outlast the fall of that speed. */
static void find_image_walk_time(struct forecast *forecast, const pw_job *small) {
    const pw_plan *plan = forecast->plan;
    const double limit = pw_plan_bias_limit(plan);
    const double growth = pw_crossing_growth(plan->model.medium, forecast->options->image);
    struct evidence evidence;
    pw_evidence_init(&evidence, &small->plan, small->tally);
    const double settling = growth * pw_settling_time(&plan->model, &evidence, limit);
    double walk_time = settling;
    int axes[3];
    for (int i = pw_judged_axes(&plan->model, axes) - 1; i >= 0 && evidence.last >= DECADE; i--) {
        const struct verdict verdict = pw_judge_axis(&evidence, axes[i], limit, true);
        const bool is_level = verdict.kind == VERDICT_LEVEL;
        const double wanted = is_level ? verdict.walk_time : 3 * verdict.walk_time;
        if (!is_level && wanted > settling)
            note_doubt(forecast, PW_DOUBT_LEVELLING);
        walk_time = fmax(walk_time, wanted);
    }
    const double first_trial = growth * pw_judge_model(&plan->model, limit).walk_time;
    forecast->course.walk_time = fmin(fmax(walk_time, first_trial), PW_MAX_WALK_TIME);
    forecast->course.search = pw_search_seconds(plan, first_trial, forecast->course.walk_time);
    forecast->spent = 0;
}

/* ---- Large units, for their speed ----------------------------------------------------------- */

static void take_speed(struct forecast *forecast, const struct rehearsal *timed) {
    const pw_plan *small = &timed->job->plan;
    const pw_plan full = plan_at(forecast, forecast->course.walk_time);
    const double scale = pw_typical_unit_seconds(&full, full.walk_time) /
                         pw_typical_unit_seconds(small, small->walk_time);
    forecast->slowness = pw_rehearsal_slowness(timed);
    forecast->is_timed = true;
    if (scale > TRUSTED_SCALE && !full.model.medium)
        note_doubt(forecast, PW_DOUBT_SCALE);
    if (scale > 1 && full.method == PW_WALK && pw_model_regime(&full.model) == PW_TRAPPED &&
        full.model.ensemble == PW_PERCOLATING)
        note_doubt(forecast, PW_DOUBT_SURVIVAL);

    const double timed_bytes = pw_typical_unit_bytes(small, small->walk_time);
    const double growth =
        timed_bytes > 0 ? pw_typical_unit_bytes(&full, full.walk_time) / timed_bytes : 1;
    /* Part of what a small worker holds does not grow. */
    const double fixed_bytes = fmin(timed->memory, 1 << 20);
    forecast->worker_memory =
        fmax(fixed_bytes + (timed->memory - fixed_bytes) * growth, forecast->worker_memory / 2);
}

static void rehearse_walks(struct forecast *forecast, const pw_job *own) {
    const pw_plan *plan = forecast->plan;
    const bool seeks_count = !count_is_known(own) && !pw_plan_extrapolates(plan);
    const pw_plan full = plan_at(forecast, forecast->course.walk_time);
    if (!seeks_count && !(plan->model.medium && own->stage > 0))
        return;
    const struct rehearsal small =
        rehearse_units(forecast, &full, plan->model.medium ? 1 : 0.5, SPREAD_WALKS);
    if (!small.job)
        return;
    if (seeks_count)
        find_walk_count(forecast, small.job);
    if (plan->model.medium && own->stage > 0)
        find_image_walk_time(forecast, small.job);
    if (plan->model.medium)
        take_speed(forecast, &small);
    pw_job_free(small.job);
}

static void rehearse_speed(struct forecast *forecast, double share) {
    const pw_plan full = plan_at(forecast, forecast->course.walk_time);
    const int least = full.method == PW_SOLVE ? SPEED_SAMPLES : pw_typical_lanes(&full);
    const struct rehearsal timed = rehearse_units(forecast, &full, share, (uint64_t)least);
    if (timed.job)
        take_speed(forecast, &timed);
    pw_job_free(timed.job);
}

static void rehearse_solver(struct forecast *forecast, struct rehearsal *own) {
    if (forecast->seconds_left > 0)
        pw_rehearse(own, forecast->options, forecast->seconds_left, 0);
    const double done = pw_job_outlook(own->job).done;
    forecast->is_timed = done > 0 && own->seconds > 0;
    if (forecast->is_timed)
        forecast->slowness = own->seconds / done;
    const double growth = pw_voxel_growth(forecast->plan->model.medium, forecast->options->image);
    forecast->slowness *= pw_pow(growth, 1 + SOLVE_GROWTH);
}

/* ---- The sum -------------------------------------------------------------------------------- */

static pw_cost with_range(pw_cost cost, pw_doubt doubt) {
    cost.doubt = doubt;
    cost.least = cost.seconds / DOUBTS[doubt].over;
    cost.most = isinf(DOUBTS[doubt].under) ? INFINITY : cost.seconds * DOUBTS[doubt].under;
    return cost;
}

static pw_cost add_up(const struct forecast *forecast) {
    const pw_plan *plan = forecast->plan;
    const struct course *course = &forecast->course;
    const double workers = fmax(1, fmin(forecast->options->threads, course->units));
    /* An empty lane costs what a full one does. */
    const double units = fmax(course->units, workers * pw_typical_lanes(plan) * 0.75);
    const double typical = course->search + (pw_plan_solves_image(plan) ? course->units : units) *
                                                pw_typical_unit_seconds(plan, course->walk_time);
    const double busy_lanes = fmin(pw_typical_lanes(plan), course->units / workers);
    const double unit_memory = forecast->worker_memory / pw_typical_lanes(plan);
    const pw_cost cost = {.seconds = forecast->spent + forecast->slowness * typical,
                          .walk_time = course->walk_time,
                          .units = course->units,
                          .memory = workers * busy_lanes * unit_memory,
                          .unit_memory = unit_memory};
    return with_range(cost, forecast->doubt);
}

static pw_cost forecast_job(const pw_cost_options *options, struct rehearsal *own) {
    const pw_plan *plan = &own->job->plan;
    struct forecast forecast = {.plan = plan,
                                .options = options,
                                .seconds_left = options->seconds,
                                .course = pw_job_course(own->job),
                                .slowness = 1};
    if (!pw_plan_solves_image(plan)) /* lest the clock stop before the speed is known at all */
        rehearse_speed(&forecast, 0.05);
    if (pw_plan_solves_image(plan)) {
        rehearse_solver(&forecast, own);
    } else if (!options->image && rehearse_job(&forecast, own)) {
        const pw_cost cost = {.seconds = own->seconds,
                              .walk_time = own->job->walk_time,
                              .units = (double)own->job->done,
                              .memory = options->threads * own->memory};
        return with_range(cost, PW_DOUBT_NONE);
    } else {
        const double growth = options->image && own->job->stage > 0
                                  ? pw_crossing_growth(plan->model.medium, options->image)
                                  : 1;
        forecast.course.walk_time = fmin(forecast.course.walk_time * growth, PW_MAX_WALK_TIME);
        forecast.course.search *= growth;
        if (plan->method == PW_WALK)
            rehearse_walks(&forecast, own->job);
        else if (!count_is_known(own->job))
            find_sample_count(&forecast);
        forecast.worker_memory =
            pw_typical_lanes(plan) * pw_typical_unit_bytes(plan, forecast.course.walk_time);
        rehearse_speed(&forecast, 1);
        note_doubt(&forecast, plan->target_error > 0 ? PW_DOUBT_COUNT : PW_DOUBT_NONE);
    }
    note_doubt(&forecast, options->image ? PW_DOUBT_PIECE : PW_DOUBT_NONE);
    note_doubt(&forecast, own->job->stage > 0 ? PW_DOUBT_WALK_TIME : PW_DOUBT_NONE);
    note_doubt(&forecast, forecast.is_timed ? PW_DOUBT_NONE : PW_DOUBT_SPEED);
    return add_up(&forecast);
}

pw_cost_options pw_cost_options_default(void) {
    return (pw_cost_options){.cpu = PW_CPU_BEST, .threads = 1};
}

pw_status pw_plan_cost(const pw_plan *plan, const pw_cost_options *options, pw_cost *cost) {
    pw_plan own_plan = *plan;
    pw_medium *stand_in = NULL;
    pw_status status = PW_OK;
    if (options->image && !pw_piece_is_telling(plan->model.medium)) {
        status = pw_stand_in_new(options->image, options->seconds > 0 ? TIMED_SIDE : UNTIMED_SIDE,
                                 &stand_in);
        own_plan.model.medium = stand_in;
        own_plan.model.dimension = options->image->layout.dimension;
    }
    struct rehearsal own = {0};
    if (status == PW_OK)
        status = pw_job_new(&own_plan, &own.job);
    if (status == PW_OK)
        *cost = forecast_job(options, &own);
    if (status == PW_OK && stand_in && cost->doubt != PW_DOUBT_SPEED)
        *cost = with_range(*cost, pw_plan_searches(plan) ? PW_DOUBT_LEVELLING : PW_DOUBT_IMAGE);
    pw_job_free(own.job);
    pw_medium_free(stand_in);
    return status;
}
