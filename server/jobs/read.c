/* The job service's answers; see jobs.h. They come from the store, but for what a job is waiting
 * for, which only its run knows. */
#include <string.h>

#include "jobs/internal.h"
#include "store/checkpoints.h"
#include "store/documents.h"

static const char *waiting_for(const void *jobs, int64_t number) {
    const struct run *run = run_find(jobs, number);
    return run && run->waiting_for[0] ? run->waiting_for : NULL;
}

bool jobs_status(struct jobs *jobs, const char *id, struct job_status *status,
                 struct problem *problem) {
    struct job_record record;
    if (!records_find(jobs->store, id, &record, problem))
        return false;
    *status = (struct job_status){.state = record.state,
                                  .version = jobs->epoch + (uint64_t)record.version,
                                  .cpu_seconds = record.cpu_seconds,
                                  .last_seq = record.last_seq};
    const struct run *run = run_find(jobs, record.number);
    if (run)
        status->version += run->wait_change << 32;
    memcpy(status->owner, record.owner, sizeof status->owner);
    return true;
}

bool studies_status(struct jobs *jobs, const char *id, struct job_status *status,
                    struct problem *problem) {
    struct study_record record;
    if (!records_find_study(jobs->store, id, &record, problem))
        return false;
    *status = (struct job_status){.state = record.state,
                                  .version = jobs->epoch + (uint64_t)record.version};
    memcpy(status->owner, record.owner, sizeof status->owner);
    return true;
}

uint64_t jobs_version(const struct jobs *jobs) {
    return jobs->epoch + store_changes(jobs->store) + jobs->wait_changes;
}

bool jobs_get(struct jobs *jobs, const char *id, struct buffer *out, struct problem *problem) {
    struct job_record record;
    return records_find(jobs->store, id, &record, problem) &&
           documents_job(jobs->store, record.number, waiting_for(jobs, record.number), out,
                         problem);
}

bool jobs_list(struct jobs *jobs, const struct listing *listing, struct buffer *out,
               struct problem *problem) {
    return documents_job_page(jobs->store, listing, &(struct job_waits){waiting_for, jobs}, out,
                              problem);
}

bool studies_list(struct jobs *jobs, const struct listing *listing, struct buffer *out,
                  struct problem *problem) {
    return documents_study_page(jobs->store, listing, out, problem);
}

bool jobs_next_ended(struct jobs *jobs, struct ended_cursor *cursor, struct problem *problem) {
    return records_next_ended(jobs->store, cursor, problem);
}

bool studies_next_ended(struct jobs *jobs, struct ended_cursor *cursor, struct problem *problem) {
    return records_next_ended_study(jobs->store, cursor, problem);
}

bool jobs_series(struct jobs *jobs, const char *id, uint64_t after,
                 bool (*visit)(void *context, const pw_series_row *row), void *context,
                 struct problem *problem) {
    struct job_record record;
    return records_find(jobs->store, id, &record, problem) &&
           checkpoints_read_series(jobs->store, record.number, after, visit, context, problem);
}

json_t *jobs_times(struct jobs *jobs, const char *id, struct problem *problem) {
    struct job_record record;
    if (!records_find(jobs->store, id, &record, problem))
        return NULL;
    return checkpoints_read_times(jobs->store, record.number, problem);
}

json_t *studies_get(struct jobs *jobs, const char *id, struct problem *problem) {
    return documents_study(jobs->store, id, problem);
}

bool jobs_spec(struct jobs *jobs, const char *id, struct spec *spec, pw_progress *progress,
               struct problem *problem) {
    struct job_record record;
    if (!records_find(jobs->store, id, &record, problem))
        return false;
    if (progress)
        *progress = record.progress;
    return records_read_spec(jobs->store, record.number, spec, problem);
}

void jobs_listen(struct jobs *jobs, void (*changed)(void *context, const char *id), void *context) {
    jobs->listener = changed;
    jobs->listener_context = context;
}

struct cost_machine jobs_machine(const struct jobs *jobs) {
    const struct jobs_options *options = &jobs->options;
    return (struct cost_machine){options->threads, options->cpu, options->memory,
                                 options->max_cpu_seconds};
}

struct jobs_metrics jobs_metrics(struct jobs *jobs) {
    struct pool_load load = pool_load(jobs->pool);
    struct jobs_metrics metrics = jobs->metrics;
    metrics.threads = jobs->options.threads;
    metrics.busy_threads = load.busy_threads;
    metrics.memory = load.memory;
    metrics.memory_budget = jobs->options.memory;
    metrics.disk_full = store_is_full(jobs->store);
    return metrics;
}
