/* What a plan will cost: its course by the laws of model/cost.h, corrected by rehearsals.
 *
 * The job itself goes first, if that could settle its walk time or its count. Then many small units
 * show the spread, and a few large ones the speed and the memory.
 */
#include "base/maths.h"
#include "job/rehearsal.h"
#include "job/scale_up.h"
#include "job/stand_in.h"
#include "model/cost.h"
#include "model/model.h"

enum { SPREAD_WALKS = 256, SPREAD_SAMPLES = 128, SPEED_SAMPLES = 4 };
enum { TIMED_SIDE = 40, UNTIMED_SIDE = 8 }; /* of a stand-in */

/* Beyond this many times the timed unit, caches and iterations may tell. */
static const double TRUSTED_SCALE = 100;

/* What a worker holds beside its units, and the least that those must hold to show against it. */
static const double FIXED_BYTES = 3 << 20, TELLING_BYTES = 3e5;

/* Bounds on the real bytes over the typical. The plane sets far more aside than it touches. */
static const double MOST_BULK = 8, MOST_PLANE_BULK = 2.5;

/* A solver's time for a voxel grows by about this power of the voxels. */
static const double SOLVE_GROWTH = 0.06;

/* The factors by which each doubt may put a cost too high, and too low. */
static const struct {
    double over, under;
} DOUBTS[] = {
    [PW_DOUBT_NONE] = {2, 2},
    [PW_DOUBT_COUNT] = {3, 3},
    [PW_DOUBT_SCALE] = {3, 3},
    [PW_DOUBT_PIECE] = {3, 3},
    [PW_DOUBT_WALK_TIME] = {3, 3},
    [PW_DOUBT_SPEED] = {5, 10},
    [PW_DOUBT_IMAGE] = {5, 10},
    [PW_DOUBT_LEVELLING] = {3, INFINITY},
    [PW_DOUBT_SURVIVAL] = {2, INFINITY},
};

struct forecast {
    const pw_plan *plan;
    const pw_cost_options *options;
    double seconds_left; /* for rehearsals */

    struct course course;
    pw_doubt course_doubt;
    double spent; /* by the job itself, on stages that the course leaves out */

    double slowness, bulk; /* the real seconds and bytes of units, over the typical */
    pw_doubt speed_doubt;
};

static pw_doubt weightier(pw_doubt a, pw_doubt b) {
    return a > b ? a : b;
}

static double take_seconds(struct forecast *forecast, double share) {
    const double seconds = share * forecast->seconds_left;
    forecast->seconds_left -= seconds;
    return seconds;
}

static pw_plan measurement_of(const struct forecast *forecast) {
    pw_plan plan = *forecast->plan;
    plan.walk_time = forecast->course.walk_time;
    return plan;
}

/* ---- The speed ------------------------------------------------------------------------------ */

/* Then the attempts for one walk grow faster than any power of the walk time. */
static bool needs_survivors(const pw_plan *plan) {
    return plan->method == PW_WALK && plan->model.ensemble == PW_PERCOLATING &&
           pw_model_regime(&plan->model) == PW_TRAPPED;
}

static void take_speed(struct forecast *forecast, const struct rehearsal *timed) {
    const pw_plan *small = &timed->job->plan, full = measurement_of(forecast);
    const double scale = pw_typical_unit_seconds(&full, full.walk_time) /
                         pw_typical_unit_seconds(small, small->walk_time);
    const double bytes = pw_typical_lanes(small) * pw_typical_unit_bytes(small, small->walk_time);
    forecast->slowness = pw_rehearsal_slowness(timed);
    const double most_bulk = full.model.dimension == 2 ? MOST_PLANE_BULK : MOST_BULK;
    forecast->bulk = bytes > TELLING_BYTES ? fmin(timed->memory / bytes, most_bulk) : 1;

    if (needs_survivors(&full) && scale > 1)
        forecast->speed_doubt = PW_DOUBT_SURVIVAL;
    else
        forecast->speed_doubt = scale > TRUSTED_SCALE ? PW_DOUBT_SCALE : PW_DOUBT_NONE;
}

static void rehearse_speed(struct forecast *forecast, double share) {
    const pw_plan full = measurement_of(forecast);
    const int least = full.method == PW_SOLVE ? SPEED_SAMPLES : pw_typical_lanes(&full);
    const struct rehearsal timed =
        pw_rehearse_units(&full, forecast->options, take_seconds(forecast, share), (uint64_t)least);
    if (timed.job)
        take_speed(forecast, &timed);
    pw_job_free(timed.job);
}

static void rehearse_solver(struct forecast *forecast, struct rehearsal *own) {
    pw_rehearse(own, forecast->options, take_seconds(forecast, 1), 0);
    const double done = pw_job_outlook(own->job).done;
    if (done > 0 && own->seconds > 0) {
        forecast->slowness = own->seconds / done;
        forecast->speed_doubt = PW_DOUBT_NONE;
    }
    const double growth = pw_voxel_growth(forecast->plan->model.medium, forecast->options->image);
    forecast->slowness *= pw_pow(growth, 1 + SOLVE_GROWTH);
}

/* ---- The course ----------------------------------------------------------------------------- */

/* It is worth a try if it might get as far as a walk time or, failing a search, a first look. */
static void rehearse_job(struct forecast *forecast, struct rehearsal *own) {
    const pw_plan *plan = forecast->plan;
    const double to_first_look = (double)pw_plan_chunk_end(plan, 0, 0) *
                                 pw_typical_unit_seconds(plan, forecast->course.walk_time);
    const double to_learn = own->job->stage > 0 ? forecast->course.search : to_first_look;
    if (forecast->options->image || to_learn > forecast->seconds_left)
        return;
    pw_rehearse(own, forecast->options, take_seconds(forecast, 0.5), 0);
    forecast->course = pw_job_course(own->job);
    forecast->spent = pw_plan_searches(plan) && own->job->stage == 0 ? own->seconds : 0;
}

static void rehearse_course(struct forecast *forecast, const pw_job *own) {
    const pw_plan *plan = forecast->plan;
    struct course *course = &forecast->course;
    const bool seeks_time = own->stage > 0 && plan->model.medium;
    const bool seeks_count = pw_job_count_is_open(own) && !pw_plan_extrapolates(plan);
    const double growth =
        seeks_time ? pw_crossing_growth(plan->model.medium, forecast->options->image) : 1;
    course->walk_time = fmin(growth * course->walk_time, PW_MAX_WALK_TIME);
    course->search *= growth;
    if (!seeks_time && !seeks_count)
        return;

    pw_plan full = measurement_of(forecast);
    if (plan->method == PW_SOLVE)
        full.sizes = (pw_sizes){1, {plan->sizes.sides[plan->sizes.count - 1]}};
    const struct rehearsal small = pw_rehearse_units(
        &full, forecast->options, take_seconds(forecast, plan->model.medium ? 1 : 0.4),
        plan->method == PW_SOLVE ? SPREAD_SAMPLES : SPREAD_WALKS);
    if (!small.job)
        return;
    if (seeks_count)
        pw_scale_up_units(plan, small.job, course);
    if (seeks_time && !pw_scale_up_search(plan, small.job, growth, course))
        forecast->course_doubt = PW_DOUBT_LEVELLING;
    if (plan->model.medium) /* its steps cost the same at any walk time */
        take_speed(forecast, &small);
    pw_job_free(small.job);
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
    const double lanes = workers * pw_typical_lanes(plan);
    /* An empty lane costs what a full one does. */
    const double typical = course->search + fmax(course->units, lanes) *
                                                pw_typical_unit_seconds(plan, course->walk_time);
    const double unit_memory = forecast->bulk * pw_typical_unit_bytes(plan, course->walk_time);
    const pw_cost cost = {.seconds = forecast->spent + forecast->slowness * typical,
                          .walk_time = course->walk_time,
                          .units = course->units,
                          .memory =
                              workers * FIXED_BYTES + fmin(lanes, course->units) * unit_memory,
                          .unit_memory = unit_memory};
    return with_range(cost, weightier(forecast->course_doubt, forecast->speed_doubt));
}

static pw_doubt doubt_of_course(const pw_job *job, const pw_cost_options *options) {
    const bool counts = job->plan.target_error > 0 && !pw_plan_solves_image(&job->plan);
    if (job->stage > 0)
        return PW_DOUBT_WALK_TIME;
    return options->image ? PW_DOUBT_PIECE : counts ? PW_DOUBT_COUNT : PW_DOUBT_NONE;
}

static pw_cost forecast_job(const pw_cost_options *options, struct rehearsal *own) {
    struct forecast forecast = {.plan = &own->job->plan,
                                .options = options,
                                .seconds_left = options->seconds,
                                .course = pw_job_course(own->job),
                                .course_doubt = doubt_of_course(own->job, options),
                                .slowness = 1,
                                .bulk = 1,
                                .speed_doubt = needs_survivors(&own->job->plan) ? PW_DOUBT_SURVIVAL
                                                                                : PW_DOUBT_SPEED};
    if (pw_plan_solves_image(forecast.plan)) {
        rehearse_solver(&forecast, own);
        return add_up(&forecast);
    }
    rehearse_speed(&forecast, 0.05); /* lest the clock stop before the speed is known at all */
    rehearse_job(&forecast, own);
    if (pw_job_done(own->job)) {
        pw_cost cost = add_up(&forecast);
        cost.seconds = own->seconds;
        return with_range(cost, PW_DOUBT_NONE);
    }
    forecast.course_doubt = doubt_of_course(own->job, options);
    rehearse_course(&forecast, own->job);
    rehearse_speed(&forecast, 1);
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
