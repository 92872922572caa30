/* Renaming jobs and studies; see jobs.h. Only the name in a stored echo changes, and no ledger,
 * part or idempotency key depends on that. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "jobs/internal.h"
#include "spec/name.h"
#include "store/names.h"

/* After the commit. A run's next checkpoint must carry on from the stored version. */
static void announce(struct jobs *jobs, const struct job_record *record, const char *name) {
    struct run *run = run_find(jobs, record->number);
    if (run) {
        run->record.version++;
        (void)snprintf(run->spec.name, sizeof run->spec.name, "%s", name);
    }
    lifecycle_notify(jobs, record->id);
}

static bool write_job(struct store *store, int64_t number, json_t *echo, const char *name,
                      struct problem *problem) {
    return (name_set(echo, name) || problem_no_memory(problem)) &&
           names_write_job(store, number, echo, problem);
}

bool jobs_rename(struct jobs *jobs, const char *id, const char *name, struct problem *problem) {
    struct store *store = jobs->store;
    struct job_record record;
    json_t *echo = NULL;
    if (!records_find(store, id, &record, problem) ||
        !(echo = names_read_job(store, record.number, problem)))
        return false;
    bool done = transaction_begin(store, TRANSACTION_DURABLE, problem) &&
                write_job(store, record.number, echo, name, problem) &&
                (!record.study[0] || records_touch_study(store, record.study, problem));
    json_decref(echo);
    if (!transaction_end(store, done, problem))
        return false;
    announce(jobs, &record, name);
    lifecycle_notify(jobs, record.study);
    return true;
}

struct member {
    struct job_record record;
    bool follows; /* it still has the name that its study gave it */
    char name[SPEC_NAME_SIZE];
};

/* Looks at a job while its study's echo still has the old name. */
static bool find_member(struct store *store, const json_t *study, size_t index, int64_t number,
                        struct member *member, struct problem *problem) {
    json_t *echo = NULL;
    if (!records_find_number(store, number, &member->record, problem) ||
        !(echo = names_read_job(store, number, problem)))
        return false;
    name_of_member(study, index, member->name);
    member->follows = !strcmp(name_get(echo), member->name);
    json_decref(echo);
    return true;
}

static bool write_member(struct store *store, const json_t *study, size_t index,
                         struct member *member, struct problem *problem) {
    name_of_member(study, index, member->name);
    json_t *echo = names_read_job(store, member->record.number, problem);
    bool written = echo && write_job(store, member->record.number, echo, member->name, problem);
    json_decref(echo);
    return written;
}

bool studies_rename(struct jobs *jobs, const char *id, const char *name, struct problem *problem) {
    struct store *store = jobs->store;
    int64_t numbers[STUDY_MAX_JOBS];
    size_t count;
    if (!records_study_jobs(store, id, numbers, &count, problem))
        return false;
    struct member *members = calloc(count, sizeof *members);
    if (!members)
        return problem_no_memory(problem);

    json_t *echo = names_read_study(store, id, problem);
    bool done = echo && transaction_begin(store, TRANSACTION_DURABLE, problem);
    for (size_t i = 0; done && i < count; i++)
        done = find_member(store, echo, i, numbers[i], &members[i], problem);
    done = done && (name_set_study(echo, name) || problem_no_memory(problem)) &&
           names_write_study(store, id, echo, problem);
    for (size_t i = 0; done && i < count; i++)
        done = !members[i].follows || write_member(store, echo, i, &members[i], problem);
    done = transaction_end(store, done, problem);

    for (size_t i = 0; done && i < count; i++)
        if (members[i].follows)
            announce(jobs, &members[i].record, members[i].name);
    if (done)
        lifecycle_notify(jobs, id);
    json_decref(echo);
    free(members);
    return done;
}
