/* The one way in which a stored job changes: checked against the table of states, stamped,
 * written, and once that is committed, made known. See internal.h. */
#include <math.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/log.h"
#include "jobs/internal.h"

bool lifecycle_write(struct jobs *jobs, struct job_record *record, enum job_state state,
                     const char *error, struct problem *problem) {
    if (!job_state_may_become(record->state, state))
        return problem_set(problem, 409, NULL, "job %s is %s, and cannot become %s", record->id,
                           job_state_name(record->state), job_state_name(state));
    record->state = state;
    record->version++;
    record->finished_ms = job_state_ended(state) ? clock_now_ms() : 0;
    if (state != JOB_RUNNING)
        record->eta_seconds = state == JOB_SUCCEEDED ? 0 : NAN;
    if (state == JOB_SUCCEEDED && record->started_ms == 0) /* it had nothing to do */
        record->started_ms = record->finished_ms;
    if (job_state_is_stopped(state))
        transaction_use_reserve(jobs->store);
    return records_update(jobs->store, record, error, problem);
}

void lifecycle_notify(struct jobs *jobs, const char *id) {
    if (jobs->listener && id[0])
        jobs->listener(jobs->listener_context, id);
}

void lifecycle_note_wait(struct run *run, const char *reason) {
    snprintf(run->waiting_for, sizeof run->waiting_for, "%s", reason);
    run->jobs->wait_changes++;
    run->wait_change = reason[0] ? run->jobs->wait_changes : 0;
}

void lifecycle_queue_changed(struct jobs *jobs) {
    jobs->queue_changed = true;
    if (!jobs->stopping)
        uv_async_send(&jobs->alarm);
}

static uint64_t measured_units(const struct job_record *record) {
    return record->progress.stage == 0 ? record->progress.done : 0;
}

void lifecycle_announce(struct jobs *jobs, const struct job_record *before,
                        const struct job_record *after, const char *error) {
    struct jobs_metrics *metrics = &jobs->metrics;
    metrics->stored[before->state]--;
    metrics->stored[after->state]++;
    metrics->clusters += measured_units(after) - measured_units(before);
    metrics->cpu_seconds += after->cpu_seconds - before->cpu_seconds;

    if (error)
        log_warning("job %s failed: %s", after->id, error);
    else if (after->state != before->state)
        log_info("job %s %s", after->id, job_state_name(after->state));
    if (after->state != before->state)
        lifecycle_queue_changed(jobs);
    lifecycle_notify(jobs, after->id);
    lifecycle_notify(jobs, after->study);
}

bool lifecycle_change(struct jobs *jobs, struct job_record *record, enum job_state state,
                      const char *error, enum transaction_kind kind, struct problem *problem) {
    struct job_record after = *record;
    bool done = transaction_begin(jobs->store, kind, problem) &&
                lifecycle_write(jobs, &after, state, error, problem);
    if (!transaction_end(jobs->store, done, problem))
        return false;
    lifecycle_announce(jobs, record, &after, error);
    *record = after;
    return true;
}
