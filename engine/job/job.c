/* A job's life: trial stages until it has a walk time, then the measurement until it has enough.
 *
 * Trials have random streams of their own, so the choice of walk time cannot bias the measurement.
 */
#include "job/job.h"

#include <stdlib.h>

#include "estimate/conductivity.h"
#include "estimate/search.h"
#include "estimate/solved_image.h"
#include "job/method.h"
#include "model/model.h"
#include "model/scales.h"

enum { TYPICAL_TRIAL = 4096, TYPICAL_EXTRAPOLATING_TRIAL = 1024, FEWEST_PROVISIONAL_WALKS = 64 };

/* Forgets all that is handed out or held. */
static void clear_ledger(pw_job *job) {
    pw_held_clear(&job->held);
    pw_ranges_remove(&job->taken, EVERY_UNIT);
}

pw_job *pw_job_allocate(const pw_plan *plan) {
    pw_job *job = calloc(1, sizeof *job);
    if (!job)
        return NULL;
    job->plan = *plan;
    job->fingerprint = pw_plan_fingerprint(plan);
    if (!pw_ranges_reserve(&job->taken, 1) || !pw_series_init(&job->series, plan)) {
        pw_ranges_free(&job->taken);
        free(job);
        return NULL;
    }
    return job;
}

void pw_job_free(pw_job *job) {
    if (!job)
        return;
    clear_ledger(job);
    pw_ranges_free(&job->taken);
    pw_series_release(&job->series);
    free(job->tally);
    free(job->earlier_trial);
    free(job);
}

/* The units that the target takes, if `units` of them give this relative error. */
static uint64_t units_for_target(const pw_plan *plan, double units, double error) {
    double needed = units * square(fmin(error, 2) / plan->target_error);
    return (uint64_t)fmin(needed, (double)pw_stage_limit(plan, 0));
}

static uint64_t first_forecast(const pw_plan *plan, uint32_t stage) {
    if (stage > 0)
        return pw_plan_extrapolates(plan) ? TYPICAL_EXTRAPOLATING_TRIAL : TYPICAL_TRIAL;
    if (pw_plan_solves_image(plan))
        return pw_stage_limit(plan, 0);
    return plan->target_error > 0 ? units_for_target(plan, 1, pw_typical_spread(plan)) : 0;
}

pw_status pw_job_begin(pw_job *job, uint32_t stage, double walk_time) {
    const pw_plan *plan = &job->plan;
    struct tally_shape rows = pw_plan_rows(plan, walk_time);
    struct tally *tally = pw_tally_new(&rows);
    if (!tally)
        return PW_NO_MEMORY;
    free(job->earlier_trial);
    job->earlier_trial = job->stage > 0 ? job->tally : NULL;
    if (job->stage == 0)
        free(job->tally);
    job->tally = tally;
    job->stage = stage;
    job->walk_time = walk_time;
    job->done = 0;
    job->forecast = first_forecast(plan, stage);
    clear_ledger(job);
    return PW_OK;
}

static pw_status follow_verdict(pw_job *job, struct verdict verdict) {
    if (verdict.kind == VERDICT_MORE_WALKS)
        return PW_OK;
    return pw_job_begin(job, verdict.kind == VERDICT_LEVEL ? 0 : job->stage + 1, verdict.walk_time);
}

static pw_status begin_first_stage(pw_job *job) {
    const pw_plan *plan = &job->plan;
    if (!pw_plan_searches(plan))
        return pw_job_begin(job, 0, plan->walk_time);
    return follow_verdict(job, pw_judge_model(&plan->model, pw_plan_bias_limit(plan)));
}

pw_status pw_job_new(const pw_plan *plan, pw_job **job) {
    *job = NULL;
    if (!pw_plan_check(plan, NULL))
        return PW_INVALID;
    if (pw_plan_lacks_survivors(plan))
        return PW_NO_SURVIVORS;
    pw_job *made = pw_job_allocate(plan);
    pw_status status = made ? begin_first_stage(made) : PW_NO_MEMORY;
    if (status == PW_OK)
        status = pw_job_decide(made);
    if (status == PW_OK)
        *job = made;
    else
        pw_job_free(made);
    return status;
}

static pw_status decide_trial(pw_job *job) {
    struct evidence evidence;
    pw_evidence_init(&evidence, &job->plan, job->tally);
    bool last_look = job->done >= pw_stage_limit(&job->plan, job->stage);
    double bias_limit = pw_plan_bias_limit(&job->plan);
    return follow_verdict(job, pw_judge_trial(&evidence, bias_limit, last_look));
}

static bool target_is_settled(pw_job *job) {
    const struct method *method = pw_method_of(&job->plan);
    double error = method->relative_error(&job->plan, job->tally);
    /* With no error yet, as before a fit is possible, take it that twice the units will do. */
    const double likely_error = isfinite(error) ? error : sqrt(2) * job->plan.target_error;
    job->forecast = units_for_target(&job->plan, (double)job->done, likely_error);
    bool hopeless =
        job->plan.clusters == 0 && job->done >= method->hopeless_after && error > 1.0 / 3;
    return error <= job->plan.target_error || hopeless;
}

static pw_status finish(pw_job *job) {
    pw_status status = pw_job_close_series(job);
    if (status == PW_OK) {
        job->finished = true;
        clear_ledger(job);
    }
    return status;
}

pw_status pw_job_decide(pw_job *job) {
    const pw_plan *plan = &job->plan;
    if (pw_plan_solves_image(plan))
        return job->done == pw_stage_limit(plan, 0) ? finish(job) : PW_OK;
    int axes[3];
    if (pw_judged_axes(&plan->model, axes) == 0) /* an image that conducts nowhere */
        return finish(job);
    if (!pw_decision_due(plan, job->stage, job->done))
        return PW_OK;
    if (job->stage > 0)
        return decide_trial(job);
    if (job->done == pw_stage_limit(plan, 0) || target_is_settled(job))
        return finish(job);
    return PW_OK;
}

bool pw_job_done(const pw_job *job) {
    return job->finished;
}

pw_progress pw_job_progress(const pw_job *job) {
    pw_progress progress = {job->stage, job->walk_time, job->done, job->done};
    if (!job->finished) {
        uint64_t last_unit = greater(job->done + 1, job->forecast) - 1;
        progress.total = pw_plan_chunk_end(&job->plan, job->stage, last_unit);
    }
    return progress;
}

/* What the measurement is likely to cost, in units of the trial in hand. */
static double work_after_trial(const pw_job *job) {
    const pw_plan *plan = &job->plan;
    const uint64_t walks = pw_plan_chunk_end(plan, 0, greater(first_forecast(plan, 0), 1) - 1);
    const double walk_time = pw_likely_walk_time(plan, job->walk_time, pw_plan_bias_limit(plan));
    return (double)walks * walk_time / job->walk_time;
}

double pw_job_share(const pw_job *job) {
    if (job->finished)
        return 1;
    double work = (double)pw_job_progress(job).total + (job->stage > 0 ? work_after_trial(job) : 0);
    return fmax((double)job->done / work, job->axes.share);
}

size_t pw_job_take_rows(pw_job *job, pw_series_row *rows, size_t most) {
    return pw_series_take(&job->series, rows, most);
}

pw_status pw_job_close_series(pw_job *job) {
    if (job->stage > 0 || pw_plan_solves_image(&job->plan))
        return PW_OK;
    if (!pw_series_reserve(&job->series, 0))
        return PW_NO_MEMORY;
    pw_series_close(&job->series, job->done);
    return PW_OK;
}

static void estimate(const pw_job *job, const struct tally *tally, bool provisional,
                     pw_result *result) {
    struct circumstances circumstances = {
        .plan = &job->plan,
        .bias_limit = pw_plan_searches(&job->plan) ? pw_plan_bias_limit(&job->plan) : 0,
        .finished = job->finished,
        .provisional = provisional,
        .mixed_streams = job->mixed_streams,
    };
    if (pw_plan_solves_image(&job->plan))
        pw_estimate_solved_image(job->axes.states, &circumstances, result);
    else
        pw_method_of(&job->plan)->estimate(tally, &circumstances, result);
}

bool pw_job_result(const pw_job *job, pw_result *result) {
    if (job->stage > 0 || (job->done == 0 && !job->finished && !pw_axes_begun(&job->axes)))
        return false;
    estimate(job, job->tally, false, result);
    return true;
}

bool pw_job_latest_result(const pw_job *job, pw_result *result) {
    if (pw_job_result(job, result))
        return true;
    const bool ready = job->stage > 0 && job->done >= FEWEST_PROVISIONAL_WALKS;
    const struct tally *trial = ready ? job->tally : job->earlier_trial;
    if (trial)
        estimate(job, trial, true, result);
    return trial != NULL;
}
