/* Checkpoints: a run's ledger, new series rows, result and progress, stored in one transaction.
 * The threads wait only while the ledger is read; rendering and writing come after. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/clock.h"
#include "base/json.h"
#include "base/log.h"
#include "fields/stored.h"
#include "jobs/internal.h"
#include "report/report.h"
#include "report/rows.h"
#include "store/checkpoints.h"
#include "store/usage.h"

/* So long a spell of work shows that earlier crashes were not this job's doing. */
#define STRIKE_RESET_SECONDS 3600.0

struct snapshot {
    pw_progress progress;
    pw_outlook outlook;
    bool has_result;
    pw_result result;
    struct checkpoint checkpoint; /* its ledger is NULL if the store has all there is already */
};

void checkpoint_gather_news(struct run *run) {
    if (!run->task)
        return;
    pool_lock(run->jobs->pool);
    run->news = pool_task_news(run->task);
    pool_unlock(run->jobs->pool);
}

static bool take_rows(struct run *run) {
    for (;;) {
        pw_series_row *rows =
            array_with_room(run->rows, run->row_count, &run->row_capacity, sizeof *rows);
        if (!rows)
            return false;
        run->rows = rows;
        size_t taken = pw_job_take_rows(run->ledger, run->rows + run->row_count,
                                        run->row_capacity - run->row_count);
        if (taken == 0)
            return true;
        run->row_count += taken;
    }
}

static pw_status read_ledger(struct run *run, enum job_state state, struct snapshot *snapshot) {
    if (state == JOB_CANCELLED || state == JOB_FAILED) {
        pw_status status = pw_job_close_series(run->ledger);
        if (status != PW_OK)
            return status;
    }
    if (!take_rows(run))
        return PW_NO_MEMORY;
    const pw_progress *stored = &run->record.progress;
    snapshot->progress = pw_job_progress(run->ledger);
    snapshot->outlook = pw_job_outlook(run->ledger);
    if (snapshot->progress.done == stored->done && snapshot->progress.stage == stored->stage &&
        run->row_count == 0 && state != JOB_SUCCEEDED)
        return PW_OK;
    snapshot->has_result = pw_job_latest_result(run->ledger, &snapshot->result);
    return pw_job_save(run->ledger, &snapshot->checkpoint.ledger);
}

static char *text_of(json_t *value) {
    char *text = json_to_text(value);
    json_decref(value);
    return text;
}

static bool take_snapshot(struct run *run, enum job_state state, struct snapshot *snapshot,
                          struct problem *problem) {
    if (!run->ledger)
        return true;
    if (run->task) {
        pool_lock(run->jobs->pool);
        run->news = pool_task_news(run->task);
    }
    pw_status status = read_ledger(run, state, snapshot);
    if (run->task)
        pool_unlock(run->jobs->pool);
    if (status != PW_OK)
        return problem_from_engine(problem, status);

    struct checkpoint *checkpoint = &snapshot->checkpoint;
    checkpoint->rows = run->rows;
    checkpoint->row_count = run->row_count;
    if (!snapshot->has_result)
        return true;
    checkpoint->result = text_of(report_result(&run->spec, run->loaded, &snapshot->result));
    checkpoint->times = text_of(rows_of_result(&snapshot->result));
    return (checkpoint->result && checkpoint->times) || problem_no_memory(problem);
}

static double time_left(struct run *run, pw_outlook outlook, double now) {
    if (run->is_remote) /* its CPU time comes only with the units that have ended */
        outlook.in_hand = 0;
    const struct pace_mark mark = {now, run->news.cpu_seconds, outlook};
    return ceil(10 * pace_time_left(&run->pace, mark)) / 10;
}

static struct job_record next_record(struct run *run, const struct snapshot *snapshot, double now) {
    struct job_record record = run->record;
    record.progress = snapshot->progress;
    record.eta_seconds = run->ledger ? time_left(run, snapshot->outlook, now) : NAN;
    record.cpu_seconds = round(1e3 * run->news.cpu_seconds) / 1e3;
    if (run->row_count > 0)
        record.last_seq = run->rows[run->row_count - 1].seq;
    if (run->news.started_at != 0 && record.started_ms == 0)
        record.started_ms = clock_now_ms() - (int64_t)(1e3 * (now - run->news.started_at));
    if (record.cpu_seconds - run->first_cpu_seconds > STRIKE_RESET_SECONDS)
        record.strikes = 0;
    return record;
}

static bool note_fields(const struct run *run, struct problem *problem) {
    struct store *store = run->jobs->store;
    return !run->spec.keeps_fields ||
           usage_note_fields(store, run->record.number,
                             fields_size(store_folder(store), run->record.id), problem);
}

static const char *failure_of(const struct run *run) {
    return run->failure ? run->failure : pw_status_message(PW_NO_MEMORY);
}

static bool write_snapshot(struct run *run, const struct snapshot *snapshot, enum job_state state,
                           enum transaction_kind kind, struct problem *problem) {
    struct jobs *jobs = run->jobs;
    double now = clock_seconds();
    struct job_record record = next_record(run, snapshot, now);
    const char *error = state == JOB_FAILED ? failure_of(run) : NULL;

    bool done = transaction_begin(jobs->store, kind, problem) &&
                (!snapshot->checkpoint.ledger.data ||
                 checkpoints_write(jobs->store, record.number, &snapshot->checkpoint, problem)) &&
                note_fields(run, problem) && lifecycle_write(jobs, &record, state, error, problem);
    if (!transaction_end(jobs->store, done, problem))
        return false;

    if (run->complained)
        log_info("job %s is being checkpointed again", record.id);
    lifecycle_announce(jobs, &run->record, &record, error);
    run->record = record;
    run->row_count = 0;
    run->saved_parts = run->news.parts;
    run->saved_at = now;
    run->complained = false;
    return true;
}

/* For a job that must stop on a disk too full for its checkpoint: as after a kill, it goes back to
 * the last one. */
static bool write_state_alone(struct run *run, enum job_state state, enum transaction_kind kind,
                              struct problem *problem) {
    const char *error = state == JOB_FAILED ? failure_of(run) : NULL;
    if (!lifecycle_change(run->jobs, &run->record, state, error, kind, problem))
        return false;
    log_warning("job %s goes back to its last checkpoint: the disk is full", run->record.id);
    return true;
}

bool checkpoint_save(struct run *run, enum job_state state, enum transaction_kind kind,
                     struct problem *problem) {
    struct snapshot snapshot = {.progress = run->record.progress};
    bool saved = take_snapshot(run, state, &snapshot, problem) &&
                 write_snapshot(run, &snapshot, state, kind, problem);
    if (!saved && problem->status == 507 && job_state_is_stopped(state))
        saved = write_state_alone(run, state, kind, problem);
    free(snapshot.checkpoint.times);
    free(snapshot.checkpoint.result);
    free(snapshot.checkpoint.ledger.data);

    const struct executor *executor = run->jobs->options.slurm;
    if (saved && run->is_remote && kind == TRANSACTION_DURABLE)
        executor->saved(executor->context, &run->remote, run->record.progress);
    return saved;
}

void checkpoint_mark_failed(struct run *run, const char *message) {
    if (run->failed)
        return;
    run->failed = true;
    run->failure = strdup(message);
}
