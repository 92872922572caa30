#include "job/outlook.h"

#include "base/maths.h"
#include "estimate/scaling.h"
#include "estimate/search.h"
#include "job/method.h"
#include "model/cost.h"
#include "model/model.h"
#include "model/scales.h"

/* A trial that is too short shows it at its first look. The last goes on until it is clear. */
enum { SHORT_TRIAL_WALKS = 256, IMAGE_TRIAL_WALKS = 512, TRIAL_WALKS = 4096 };

/* A fit needs some thirty samples that wrap, which takes this many units for each dimension. Real
 * corrections to scaling then make it take so many times the units of a pure power law. */
static const double UNITS_TO_FIT = 40, CORRECTED_UNITS = 2;

/* An image's solver reports after each of its few iterations. */
static const double UNREPORTED_AXES = 0.3;

/* ---- How many units ------------------------------------------------------------------------- */

/* The relative error of the scaling fit to so many units that follow a power law exactly. NaN if
 * the plan has no such fit. */
static double exponent_error(const pw_plan *plan, double spread, double units) {
    static const double T_OVER_NU[] = {[2] = 0.98, 2.28, 3.6, 4.8, 6};
    static const double S_OVER_NU[] = {[2] = 0.98, 0.84, 0.6, 0.4, 0.3};
    const pw_model *model = &plan->model;
    if (plan->method != PW_SOLVE || pw_model_regime(model) != PW_ANOMALOUS)
        return NAN;
    const double slope = (model->limit == PW_INSULATOR ? T_OVER_NU : S_OVER_NU)[model->dimension];
    struct scaling_data data = {.dimension = model->dimension, .of_samples = true};
    for (int i = 0; i < plan->sizes.count; i++) {
        if (plan->sizes.sides[i] < SCALING_SHORTEST)
            continue;
        const int n = data.count++;
        data.length[n] = plan->sizes.sides[i];
        data.x[n] = -pw_log(data.length[n]);
        data.y[n] = slope * data.x[n];
        data.covariance[n][n] = square(spread) / (units * (double)pw_plan_samples(plan, i));
    }
    struct scaling_fit fit;
    return pw_fit_scaling(&data, &fit) ? fit.slope.error / slope : NAN;
}

static double up_to_decision(const pw_plan *plan, double units) {
    const double most = (double)pw_stage_limit(plan, 0);
    return (double)pw_plan_chunk_end(plan, 0, (uint64_t)fmax(fmin(units, most) - 1, 0));
}

double pw_units_for_spread(const pw_plan *plan, double spread) {
    if (plan->target_error == 0 || pw_plan_solves_image(plan))
        return (double)pw_stage_limit(plan, 0);
    if (!isfinite(spread) && plan->clusters == 0)
        return up_to_decision(plan, (double)pw_method_of(plan)->hopeless_after);
    double units = square(spread / plan->target_error);
    if (isnan(exponent_error(plan, spread, 1)))
        return up_to_decision(plan, units);
    const double fewest = UNITS_TO_FIT * plan->model.dimension;
    units = fewest;
    for (int i = 0; i < 8; i++) {
        const double excess = exponent_error(plan, spread, units) / plan->target_error;
        units = fmax(1, fmin(units * square(excess), (double)PW_MAX_CLUSTERS));
    }
    return up_to_decision(plan, fmax(fewest, CORRECTED_UNITS * units));
}

/* The ledger expects errors to fall as the root of the count. A fit's falls more slowly, since more
 * data free more of its corrections. */
static double units_by_ledger(const pw_job *job) {
    const double units = (double)pw_job_progress(job).total;
    if (job->finished || isnan(exponent_error(&job->plan, 1, 1)))
        return units;
    return up_to_decision(&job->plan, units * fmin(pw_pow(units / (double)job->done, 0.4), 2.5));
}

/* Whether large samples give exactly 0, so that no target is ever met. */
static bool solves_to_zero(const pw_plan *plan) {
    const pw_model *model = &plan->model;
    const pw_regime vanishing = model->limit == PW_INSULATOR ? PW_TRAPPED : PW_DIFFUSIVE;
    return plan->method == PW_SOLVE && pw_model_has_clusters(model) &&
           pw_model_regime(model) == vanishing &&
           plan->sizes.sides[plan->sizes.count - 1] > 3 * pw_correlation_length(model);
}

static bool has_looked(const pw_job *job) {
    return job->stage == 0 && job->done >= pw_plan_chunk_end(&job->plan, 0, 0);
}

bool pw_job_count_is_open(const pw_job *job) {
    return job->plan.target_error > 0 && !has_looked(job) && !solves_to_zero(&job->plan);
}

static double typical_spread(const pw_plan *plan) {
    if (solves_to_zero(plan))
        return INFINITY;
    if (plan->method == PW_WALK || plan->model.medium)
        return pw_typical_spread(plan);
    return pw_typical_sample_spread(&plan->model, plan->sizes.sides[plan->sizes.count - 1]);
}

/* ---- The search ----------------------------------------------------------------------------- */

static double last_trial_walks(const pw_plan *plan) {
    if (!pw_plan_extrapolates(plan))
        return plan->model.medium ? IMAGE_TRIAL_WALKS : TRIAL_WALKS;
    const double error = fmax(0.015, 0.03 * sqrt(pw_plan_bias_limit(plan) / 0.004));
    return fmax(SHORT_TRIAL_WALKS, 1.5 * square(pw_typical_spread(plan) / error));
}

/* A lattice's trials grow in steps, and overshoot: what is typical of it counts as much as they. */
static double likely_walk_time(const pw_plan *plan, double trial_time) {
    const double limit = pw_plan_bias_limit(plan);
    const double by_trial = pw_likely_walk_time(plan, trial_time, limit);
    if (!pw_plan_extrapolates(plan))
        return by_trial;
    const double first_trial = pw_judge_model(&plan->model, limit).walk_time;
    return fmax(sqrt(by_trial * pw_likely_walk_time(plan, first_trial, limit)), trial_time);
}

double pw_search_seconds(const pw_plan *plan, double trial_time, double walk_time) {
    const double last =
        fmax(trial_time, pw_plan_extrapolates(plan) ? 15 * pw_typical_crossover_time(&plan->model)
                                                    : walk_time / 2);
    double seconds = last_trial_walks(plan) * pw_typical_unit_seconds(plan, last);
    for (int i = 0; 2 * trial_time * pw_pow_whole(8, i) <= last; i++)
        seconds +=
            SHORT_TRIAL_WALKS * pw_typical_unit_seconds(plan, trial_time * pw_pow_whole(8, i));
    return seconds;
}

/* ---- A job ---------------------------------------------------------------------------------- */

struct course pw_job_course(const pw_job *job) {
    const pw_plan *plan = &job->plan;
    const bool has_count = (has_looked(job) || job->finished) && !pw_plan_solves_image(plan);
    struct course course = {.walk_time = job->walk_time,
                            .units = has_count ? units_by_ledger(job) : 0};
    if (!has_count || (solves_to_zero(plan) && !job->finished))
        course.units = fmax(course.units, pw_units_for_spread(plan, typical_spread(plan)));
    if (job->stage > 0) {
        const double next_look = (double)pw_plan_chunk_end(plan, job->stage, job->done);
        course.walk_time = likely_walk_time(plan, job->walk_time);
        course.search = fmax(pw_search_seconds(plan, job->walk_time, course.walk_time),
                             next_look * pw_typical_unit_seconds(plan, job->walk_time));
    }
    return course;
}

pw_outlook pw_job_outlook(const pw_job *job) {
    const pw_plan *plan = &job->plan;
    const struct course course = pw_job_course(job);
    const double unit = pw_typical_unit_seconds(plan, job->walk_time);
    double done = (double)job->done;
    double in_hand = (double)(UINT64_MAX - pw_ranges_missing_below(&job->taken, UINT64_MAX)) - done;
    if (pw_plan_solves_image(plan)) {
        done = pw_job_share(job) * course.units;
        in_hand = UNREPORTED_AXES;
    }
    const double all =
        course.search + course.units * pw_typical_unit_seconds(plan, course.walk_time);
    const double left = job->finished ? 0 : fmax(all - done * unit, 0);
    return (pw_outlook){job->stage, job->done, done * unit, fmin(fmax(in_hand, 0) * unit, left),
                        left};
}
