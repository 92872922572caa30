/* What users do to jobs and studies: cancel, pause, resume, extend. See jobs.h. */
#include <inttypes.h>

#include "jobs/internal.h"
#include "store/checkpoints.h"

static const struct {
    const char *participle;
    enum job_state state;
} actions[] = {
    [JOB_CANCEL] = {"cancelled", JOB_CANCELLED},
    [JOB_PAUSE] = {"paused", JOB_PAUSED},
    [JOB_RESUME] = {"resumed", JOB_QUEUED},
};

static bool is_needless(enum job_action action, enum job_state state) {
    return state == actions[action].state || (action == JOB_RESUME && state == JOB_RUNNING);
}

/* A job that is not in memory is opened for the occasion, so that there is one way to stop. */
static bool halt(struct jobs *jobs, const struct job_record *record, enum job_state state,
                 enum transaction_kind kind, struct problem *problem) {
    struct run *run = run_find(jobs, record->number);
    bool is_open = run != NULL;
    if (!is_open && !(run = run_open(jobs, record->number, problem)))
        return false;

    /* The ledger gives each set its closing row. It is not worth loading an image for that. */
    struct problem ignored;
    if (state == JOB_CANCELLED && !run->ledger && !run->failed && !run->spec.is_image &&
        record->progress.done > 0)
        run_load_ledger(run, &ignored);

    bool saved = checkpoint_save(run, state, run->is_remote ? TRANSACTION_DURABLE : kind, problem);
    if (saved)
        run_close(run, state == JOB_CANCELLED ? EXECUTOR_ENDED : EXECUTOR_PAUSED);
    else if (!is_open || state == JOB_CANCELLED)
        run_close(run, EXECUTOR_DETACHED);
    return saved;
}

static bool act(struct jobs *jobs, struct job_record *record, enum job_action action,
                enum transaction_kind kind, struct problem *problem) {
    if (action == JOB_RESUME)
        return lifecycle_change(jobs, record, JOB_QUEUED, NULL, kind, problem);
    return halt(jobs, record, actions[action].state, kind, problem);
}

bool actions_check(const struct job_record *record, enum job_action action,
                   struct problem *problem) {
    return is_needless(action, record->state) || !job_state_ended(record->state) ||
           problem_set(problem, 409, NULL,
                       "job %s has ended (%s), so it cannot be %s; to carry on with it, extend it",
                       record->id, job_state_name(record->state), actions[action].participle);
}

/* Each job waits for the next to be found, so that the last is known for what it is. Its sync
 * makes all the commits before it durable. */
bool actions_apply(struct jobs *jobs, const int64_t *numbers, size_t count, enum job_action action,
                   struct problem *problem) {
    struct job_record waiting = {0}, next;
    for (size_t i = 0; i < count; i++) {
        if (!records_find_number(jobs->store, numbers[i], &next, problem))
            return false;
        if (is_needless(action, next.state) || job_state_ended(next.state))
            continue;
        if (waiting.number && !act(jobs, &waiting, action, TRANSACTION_REDOABLE, problem))
            return false;
        waiting = next;
    }
    return !waiting.number || act(jobs, &waiting, action, TRANSACTION_DURABLE, problem);
}

bool jobs_act(struct jobs *jobs, const char *id, enum job_action action, struct problem *problem) {
    struct job_record record;
    return records_find(jobs->store, id, &record, problem) &&
           actions_check(&record, action, problem) &&
           actions_apply(jobs, &record.number, 1, action, problem);
}

bool studies_act(struct jobs *jobs, const char *id, enum job_action action,
                 struct problem *problem) {
    int64_t numbers[STUDY_MAX_JOBS];
    size_t count;
    return records_study_jobs(jobs->store, id, numbers, &count, problem) &&
           actions_apply(jobs, numbers, count, action, problem);
}

/* The fewest clusters per set that a job may be extended to. One with a target has only an upper
 * bound, so what it has done is what counts. */
static uint64_t least_extension(const struct spec *spec, const struct job_record *record) {
    const pw_plan *plan = &spec->plan;
    if (plan->target_error == 0)
        return plan->clusters;
    return record->progress.stage == 0 ? (record->progress.done + plan->sets - 1) / plan->sets : 0;
}

static bool check_extension(const struct spec *spec, const struct job_record *record,
                            uint64_t clusters, struct problem *problem) {
    uint64_t least = least_extension(spec, record);
    return clusters >= least ||
           problem_set(problem, 422, "clusters",
                       "clusters is the new total per set, and this job already has %" PRIu64
                       "; ask for more than that",
                       least);
}

static bool write_extension(struct jobs *jobs, const struct job_record *before,
                            const struct spec *spec, struct problem *problem) {
    struct store *store = jobs->store;
    struct job_record after = *before;
    bool is_revived = job_state_ended(before->state);
    if (after.progress.stage == 0)
        after.progress.total = spec->plan.clusters * spec->plan.sets;
    if (is_revived)
        after.strikes = 0;
    enum job_state state = is_revived ? JOB_QUEUED : before->state;

    bool done = transaction_begin(store, TRANSACTION_DURABLE, problem) &&
                records_write_spec(store, after.number, spec, problem) &&
                (!is_revived || checkpoints_write_note(store, after.number, NULL, problem)) &&
                lifecycle_write(jobs, &after, state, NULL, problem);
    if (!transaction_end(store, done, problem))
        return false;
    lifecycle_announce(jobs, before, &after, NULL);
    lifecycle_queue_changed(jobs);
    return true;
}

bool jobs_extend(struct jobs *jobs, const char *id, uint64_t clusters, struct problem *problem) {
    struct job_record record;
    struct spec spec;
    if (!records_find(jobs->store, id, &record, problem) ||
        !records_read_spec(jobs->store, record.number, &spec, problem))
        return false;
    if (spec_solves_image(&spec))
        return problem_set(problem, 409, NULL,
                           "job %s solves an image, so it has no clusters to add; submit its spec "
                           "again, with a smaller target_error for more digits",
                           id);
    if (spec.plan.target_error == 0 && clusters == spec.plan.clusters &&
        record.state != JOB_FAILED && record.state != JOB_CANCELLED)
        return true;

    struct run *run = run_find(jobs, record.number);
    if (run && !checkpoint_save(run, record.state, TRANSACTION_DURABLE, problem))
        return false;
    if (run)
        record = run->record;
    if (!check_extension(&spec, &record, clusters, problem) ||
        !spec_extend(&spec, clusters, problem))
        return false;
    if (!submit_check_spec(jobs, &spec, NULL, problem))
        return problem->status == 422
                   ? problem_set(problem, 409, NULL, "job %s cannot carry on: %s", id,
                                 problem->detail)
                   : false;
    if ((job_state_ended(record.state) && !submit_check_room(jobs, record.owner, 1, problem)) ||
        !write_extension(jobs, &record, &spec, problem))
        return false;
    if (run) /* it comes back with the new plan */
        run_close(run, EXECUTOR_DETACHED);
    return true;
}
