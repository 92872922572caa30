/* The job service's side of executor.h. An executor's calls only leave word in the run, and the
 * loop acts on it later, so nothing ever calls back into an executor. */
#include <stdlib.h>

#include "base/clock.h"
#include "base/json.h"
#include "jobs/internal.h"
#include "store/checkpoints.h"

static struct run *run_of(struct executor_job *job) {
    return (struct run *)job;
}

static void on_advanced(struct executor_job *job, double cpu_seconds) {
    struct run *run = run_of(job);
    if (run->news.started_at == 0)
        run->news.started_at = clock_seconds();
    run->news.parts++;
    run->news.cpu_seconds += cpu_seconds;
    run->news.ended = pw_job_done(run->ledger);
    if (run->news.ended)
        uv_async_send(&run->jobs->alarm);
}

static void on_waiting(struct executor_job *job, const char *reason) {
    lifecycle_note_wait(run_of(job), reason);
}

static bool on_remember(struct executor_job *job, const char *note, struct problem *problem) {
    struct run *run = run_of(job);
    return checkpoints_write_note(run->jobs->store, run->record.number, note, problem);
}

static void on_fail(struct executor_job *job, const char *message) {
    checkpoint_mark_failed(run_of(job), message);
}

static bool describe(struct run *run, struct problem *problem) {
    struct image_memory memory = {0};
    if (!submit_check_spec(run->jobs, &run->spec, &memory, problem))
        return false;
    json_t *echo = spec_to_json(&run->spec);
    run->spec_text = json_to_text(echo);
    json_decref(echo);
    if (!run->spec_text)
        return problem_no_memory(problem);
    run->remote = (struct executor_job){
        .id = run->record.id,
        .spec = &run->spec,
        .spec_text = run->spec_text,
        .plan = &run->plan,
        .medium_path = run->image ? loading_path(run->image) : NULL,
        .medium_memory = memory.image,
        .ledger = run->ledger,
        .advanced = on_advanced,
        .waiting = on_waiting,
        .remember = on_remember,
        .fail = on_fail,
    };
    return true;
}

bool remote_start(struct run *run, struct problem *problem) {
    struct jobs *jobs = run->jobs;
    const struct executor *executor = jobs->options.slurm;
    char *note = NULL;
    /* The executor must never be ahead of the store, so what the trials found is stored first. */
    if ((run->record.progress.stage == 0 ||
         checkpoint_save(run, JOB_RUNNING, TRANSACTION_DURABLE, problem)) &&
        describe(run, problem) &&
        checkpoints_read_note(jobs->store, run->record.number, &note, problem)) {
        run->pace = (struct pace){0};
        run->remote.note = note;
        run->is_remote = executor->start(executor->context, &run->remote, problem);
        run->remote.note = NULL;
    }
    free(note);
    if (!run->is_remote) {
        free(run->spec_text);
        run->spec_text = NULL;
    }
    return run->is_remote;
}

static void abandon(struct run *run, enum executor_stop reason) {
    const struct executor *executor = run->jobs->options.slurm;
    struct problem ignored;
    char *note;
    if (checkpoints_read_note(run->jobs->store, run->record.number, &note, &ignored) && note) {
        executor->abandon(executor->context, run->record.id, note, reason);
        free(note);
    }
}

void remote_stop(struct run *run, enum executor_stop reason) {
    if (run->spec.executor != SPEC_SLURM)
        return;
    const struct executor *executor = run->jobs->options.slurm;
    if (run->is_remote)
        executor->stop(executor->context, &run->remote, reason);
    else if (executor && reason != EXECUTOR_DETACHED)
        abandon(run, reason);
    free(run->spec_text);
    run->jobs->wait_changes += run->wait_change != 0;

    /* Should this fail, the job's revival clears the note. */
    struct problem ignored;
    if (reason == EXECUTOR_ENDED)
        checkpoints_write_note(run->jobs->store, run->record.number, NULL, &ignored);
}
