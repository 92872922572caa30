/* Deleting or cancelling several jobs, or several studies, for the price of one sync.
 *
 * A group is gathered and applied within one turn of the loop, and is small enough for that to be
 * brief. It is a plain value: set its action, and leave the rest 0. Otherwise as for jobs.h.
 */
#ifndef PERCWALK_JOBS_GROUP_H
#define PERCWALK_JOBS_GROUP_H

#include "jobs/jobs.h"
#include "spec/study.h"

#define GROUP_FULL 50 /* jobs; the last study to join may take it past that */
#define GROUP_MAX_JOBS (GROUP_FULL + STUDY_MAX_JOBS)

enum group_action { GROUP_DELETE, GROUP_CANCEL };

struct job_group {
    enum group_action action;
    size_t study_count, job_count;
    char studies[GROUP_FULL][RANDOM_ID_SIZE];
    struct group_job {
        int64_t number;
        char id[RANDOM_ID_SIZE];
        enum job_state state;
    } jobs[GROUP_MAX_JOBS];
};

/* These change nothing in the store, and refuse whatever the action would refuse on its own. The
 * group must not be full, nor hold the id already, nor mix the two kinds. */
bool group_add_job(struct jobs *jobs, struct job_group *group, const char *id,
                   struct problem *problem);
bool group_add_study(struct jobs *jobs, struct job_group *group, const char *id,
                     struct problem *problem);

bool group_is_full(const struct job_group *group);

/* Deletes all or none. A cancellation that fails may have reached some, and is safe to repeat. */
bool group_apply(struct jobs *jobs, const struct job_group *group, struct problem *problem);

#endif
