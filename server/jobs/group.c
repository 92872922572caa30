/* Groups, as in group.h; and deleting one job or study, which is a group of one. */
#include "jobs/group.h"

#include <stdio.h>
#include <string.h>

#include "fields/stored.h"
#include "jobs/internal.h"
#include "store/checkpoints.h"

static bool check_ended(const char *kind, const char *id, enum job_state state,
                        struct problem *problem) {
    return job_state_ended(state) ||
           problem_set(problem, 409, NULL, "%s %s is %s; cancel it before deleting it", kind, id,
                       job_state_name(state));
}

static bool check_job(enum group_action action, const struct job_record *record,
                      struct problem *problem) {
    if (action == GROUP_CANCEL)
        return actions_check(record, JOB_CANCEL, problem);
    if (record->study[0])
        return problem_set(problem, 409, NULL, "job %s belongs to study %s; delete the study",
                           record->id, record->study);
    return check_ended("job", record->id, record->state, problem);
}

static void note_job(struct group_job *job, const struct job_record *record) {
    job->number = record->number;
    job->state = record->state;
    memcpy(job->id, record->id, sizeof job->id);
}

bool group_add_job(struct jobs *jobs, struct job_group *group, const char *id,
                   struct problem *problem) {
    struct job_record record;
    if (!records_find(jobs->store, id, &record, problem) ||
        !check_job(group->action, &record, problem))
        return false;
    note_job(&group->jobs[group->job_count++], &record);
    return true;
}

bool group_add_study(struct jobs *jobs, struct job_group *group, const char *id,
                     struct problem *problem) {
    struct study_record study;
    int64_t numbers[STUDY_MAX_JOBS];
    size_t count;
    if (!records_find_study(jobs->store, id, &study, problem) ||
        (group->action == GROUP_DELETE && !check_ended("study", id, study.state, problem)) ||
        !records_study_jobs(jobs->store, id, numbers, &count, problem))
        return false;
    for (size_t i = 0; i < count; i++) {
        struct job_record record;
        if (!records_find_number(jobs->store, numbers[i], &record, problem))
            return false;
        note_job(&group->jobs[group->job_count + i], &record);
    }
    group->job_count += count;
    (void)snprintf(group->studies[group->study_count++], RANDOM_ID_SIZE, "%s", id);
    return true;
}

bool group_is_full(const struct job_group *group) {
    return group->job_count >= GROUP_FULL;
}

static bool delete_rows(struct store *store, const struct job_group *group,
                        struct problem *problem) {
    bool done = transaction_begin(store, TRANSACTION_DURABLE, problem);
    for (size_t i = 0; done && i < group->job_count; i++)
        done = records_delete(store, group->jobs[i].number, problem);
    for (size_t i = 0; done && i < group->study_count; i++)
        done = records_delete_study(store, group->studies[i], problem);
    return transaction_end(store, done, problem);
}

/* On a full disk, one large job or study may be too much for one transaction. */
static bool delete_in_steps(struct store *store, const struct job_group *group,
                            struct problem *problem) {
    if (problem->status != 507 || (group->job_count > 1 && group->study_count != 1))
        return false;
    for (size_t i = 0; i < group->job_count; i++)
        if (!checkpoints_discard(store, group->jobs[i].number, problem))
            return false;
    return delete_rows(store, group, problem);
}

/* Files go after their rows, so a crash leaves at most files for the sweep. */
static bool delete_all(struct jobs *jobs, const struct job_group *group, struct problem *problem) {
    if (!delete_rows(jobs->store, group, problem) && !delete_in_steps(jobs->store, group, problem))
        return false;
    for (const struct group_job *job = group->jobs; job < group->jobs + group->job_count; job++) {
        fields_remove(store_folder(jobs->store), job->id);
        jobs->metrics.stored[job->state]--;
        lifecycle_notify(jobs, job->id);
    }
    for (size_t i = 0; i < group->study_count; i++)
        lifecycle_notify(jobs, group->studies[i]);
    return true;
}

static bool cancel_all(struct jobs *jobs, const struct job_group *group, struct problem *problem) {
    int64_t numbers[GROUP_MAX_JOBS];
    for (size_t i = 0; i < group->job_count; i++)
        numbers[i] = group->jobs[i].number;
    return actions_apply(jobs, numbers, group->job_count, JOB_CANCEL, problem);
}

bool group_apply(struct jobs *jobs, const struct job_group *group, struct problem *problem) {
    if (group->job_count == 0)
        return true;
    return group->action == GROUP_DELETE ? delete_all(jobs, group, problem)
                                         : cancel_all(jobs, group, problem);
}

bool jobs_delete(struct jobs *jobs, const char *id, struct problem *problem) {
    struct job_group group = {.action = GROUP_DELETE};
    return group_add_job(jobs, &group, id, problem) && group_apply(jobs, &group, problem);
}

bool studies_delete(struct jobs *jobs, const char *id, struct problem *problem) {
    struct job_group group = {.action = GROUP_DELETE};
    return group_add_study(jobs, &group, id, problem) && group_apply(jobs, &group, problem);
}
