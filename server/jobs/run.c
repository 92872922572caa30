/* A job in memory, from loading it to its end; see internal.h. */
#include <stdlib.h>

#include "base/clock.h"
#include "base/log.h"
#include "jobs/internal.h"
#include "pool/crash.h"
#include "store/checkpoints.h"

#define CHECKPOINT_SECONDS 1.0
#define RETRY_SECONDS 1.0

struct run *run_find(const struct jobs *jobs, int64_t number) {
    struct run *run = jobs->runs;
    while (run && run->record.number != number)
        run = run->next;
    return run;
}

struct run *run_open(struct jobs *jobs, int64_t number, struct problem *problem) {
    struct run *run = calloc(1, sizeof *run);
    if (!run) {
        problem_no_memory(problem);
        return NULL;
    }
    if (!records_find_number(jobs->store, number, &run->record, problem)) {
        free(run);
        return NULL;
    }
    run->jobs = jobs;
    run->news.cpu_seconds = run->first_cpu_seconds = run->record.cpu_seconds;
    run->next = jobs->runs;
    jobs->runs = run;

    if (records_read_spec(jobs->store, number, &run->spec, problem))
        return run;
    if (problem->status == 503) {
        run_close(run, EXECUTOR_DETACHED);
        return NULL;
    }
    checkpoint_mark_failed(run, problem->detail);
    return run;
}

static void leave_pool(struct run *run) {
    checkpoint_gather_news(run);
    if (run->task)
        pool_remove(run->jobs->pool, run->task);
    run->task = NULL;
}

void run_close(struct run *run, enum executor_stop reason) {
    struct run **link = &run->jobs->runs;
    while (*link != run)
        link = &(*link)->next;
    *link = run->next;

    leave_pool(run);
    remote_stop(run, reason);
    pw_job_free(run->ledger);
    loading_abandon(run->image);
    free(run->rows);
    free(run->failure);
    free(run);
}

/* Sets `*ready` once there is no image to wait for. */
static bool fetch_image(struct run *run, bool *ready, struct problem *problem) {
    struct jobs *jobs = run->jobs;
    *ready = !run->spec.is_image || (run->image && loading_has_ended(run->image));
    if (*ready || run->image)
        return true;
    /* With the solver's memory set aside too, solves that cannot fit together wait their turn. */
    return submit_check_spec(jobs, &run->spec, &run->memory, problem) &&
           loading_start(&jobs->loader, &run->record, &run->spec,
                         run->memory.image + run->memory.solver, &run->image, problem);
}

bool run_load_ledger(struct run *run, struct problem *problem) {
    if (run->image && !(run->loaded = loading_result(run->image, problem))) {
        checkpoint_mark_failed(
            run, problem->detail); /* even for want of memory: it is too slow to try again */
        return false;
    }
    if (spec_plan(&run->spec, run->loaded, &run->plan, problem))
        run->ledger =
            checkpoints_load_ledger(run->jobs->store, run->record.number, &run->plan, problem);
    return run->ledger != NULL;
}

static bool join_pool(struct run *run, const struct pool_source *source, struct problem *problem) {
    if (run->image)
        loading_hold(run->image);
    run->pace = (struct pace){0};
    pace_time_left(&run->pace, (struct pace_mark){clock_seconds(), run->news.cpu_seconds,
                                                  pw_job_outlook(run->ledger)});
    run->task =
        pool_add(run->jobs->pool,
                 &(struct pool_work){
                     .plan = run->plan,
                     .source = source,
                     .state = run->ledger,
                     .fields = fields_writer_sink(run->image ? loading_fields(run->image) : NULL),
                     .reserved_memory = run->memory.solver,
                     .owner = run->record.owner,
                     .priority = run->spec.priority,
                     .number = run->record.number,
                     .cpu_seconds = run->news.cpu_seconds,
                     .release = run->image ? loading_release : NULL,
                     .held = run->image,
                 });
    if (!run->task && run->image)
        loading_release(run->image);
    return run->task || problem_no_memory(problem);
}

/* The trials that find a walk time are short and each waits for the last, so even a Slurm job
 * makes them here. */
static bool start(struct run *run, double now, struct problem *problem) {
    bool ready = run->ledger != NULL;
    if (!ready && !fetch_image(run, &ready, problem))
        return false;
    if (!ready) {
        run->retry_at = run->image ? now : now + RETRY_SECONDS;
        return true;
    }
    if (!run->ledger && !run_load_ledger(run, problem))
        return false;
    if (run->spec.executor == SPEC_LOCAL || pw_job_done(run->ledger))
        return join_pool(run, &pool_ledger_source, problem);
    if (pw_job_progress(run->ledger).stage != 0)
        return join_pool(run, &pool_trial_source, problem);
    return remote_start(run, problem);
}

/* Takes the run off the pool once that is through with it. */
static void settle_with_pool(struct run *run) {
    if (!run->task || !run->news.ended)
        return;
    leave_pool(run);
    if (run->news.failure == PW_FIELDS_LOST)
        checkpoint_mark_failed(run, fields_writer_problem(loading_fields(run->image))->detail);
    else if (run->news.failure != PW_OK)
        checkpoint_mark_failed(run, pw_status_message(run->news.failure));
    run->news.ended = pw_job_done(run->ledger); /* or else only its trials are over */
}

static bool checkpoint_is_due(const struct run *run, double now) {
    if (run->news.started_at == 0)
        return false;
    if (run->record.state == JOB_QUEUED)
        return true;
    bool has_new_parts = run->news.parts != run->saved_parts;
    if (has_new_parts && run->record.last_seq == 0 && run->record.progress.stage == 0)
        return true; /* someone may be waiting for the first rows */
    if (has_new_parts && spec_solves_image(&run->spec))
        return true; /* they are few, and one may be a whole axis */
    return now - run->saved_at >= CHECKPOINT_SECONDS &&
           (has_new_parts || run->news.cpu_seconds - run->record.cpu_seconds > 0.01);
}

static void hold_to_limit(struct run *run) {
    const double limit = run->jobs->options.max_cpu_seconds;
    if (run->news.cpu_seconds < limit || run->news.ended)
        return;
    leave_pool(run);
    if (run->ledger && pw_job_done(run->ledger)) { /* it got there just now */
        run->news.ended = true;
        return;
    }
    struct problem problem;
    problem_set(&problem, 422, NULL,
                "the job was stopped at this server's limit of %g CPU hours a job "
                "(--max-cpu-hours); its result so far is kept",
                limit / 3600);
    checkpoint_mark_failed(run, problem.detail);
}

/* Returns whether the job's end is now stored. A write that fails is tried again, and meanwhile
 * the work goes on. */
static bool advance(struct run *run, double now) {
    struct problem problem;
    checkpoint_gather_news(run);
    settle_with_pool(run);
    hold_to_limit(run);
    bool is_idle = !run->task && !run->is_remote && !run->failed && !run->news.ended;
    if (is_idle && !start(run, now, &problem)) {
        if (problem.status == 503 || problem.status == 507)
            run->retry_at = now + RETRY_SECONDS;
        else
            checkpoint_mark_failed(run, problem.detail);
    }

    enum job_state state = run->failed ? JOB_FAILED : run->news.ended ? JOB_SUCCEEDED : JOB_RUNNING;
    if (state == JOB_RUNNING && !checkpoint_is_due(run, now))
        return false;
    /* Local work that a power cut undoes is done again, to the same bits, so it needs no sync until
     * a client can act on its end. An executor deletes its own copy. */
    enum transaction_kind kind =
        run->is_remote || state != JOB_RUNNING ? TRANSACTION_DURABLE : TRANSACTION_REDOABLE;
    if (checkpoint_save(run, state, kind, &problem))
        return state != JOB_RUNNING;

    if (!run->complained)
        log_warning("job %s cannot be checkpointed, and is kept in memory: %s", run->record.id,
                    problem.detail);
    run->complained = true;
    run->jobs->metrics.failed_writes++;
    run->retry_at = now + RETRY_SECONDS;
    return false;
}

void run_step(struct run *run, double now) {
    if (now < run->retry_at || suspects_hold_back(run, now))
        return;
    crash_note(run->record.number);
    if (advance(run, now))
        run_close(run, EXECUTOR_ENDED);
    crash_note(0);
}
