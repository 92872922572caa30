/* A Slurm run is one stretch of one job's life on the cluster, from a start to the stop after it.
 *
 * It remembers nothing that its folder does not hold, so a restart, a resumption and an extension
 * each simply begin a new run in the same folder. The files say what is done; Slurm is asked
 * only who is alive. The loop thread makes a run and afterwards uses only its mailbox; the
 * rest is the poller's, and blocks.
 */
#ifndef PERCWALK_SLURM_RUN_H
#define PERCWALK_SLURM_RUN_H

#include "slurm/controller.h"
#include "slurm/mailbox.h"
#include "slurm/task_table.h"

#define SLURM_RUN_NAME_SIZE 64

struct slurm_run {
    struct slurm_run *next;
    struct mailbox mailbox;

    /* Fixed before the poller sees it. */
    char name[SLURM_RUN_NAME_SIZE]; /* of its folder; the names of its arrays start with it */
    char *folder;
    char *spec;  /* JSON text; NULL if the run is only there to stop an earlier one's tasks */
    char *image; /* the stored image's path, or NULL */
    double walk_time;
    uint64_t probe; /* as in array_request */

    struct orders orders; /* as they stood when the poller's round began */
    struct task_table table;
    size_t mebibytes; /* for each new task to ask for; 0 leaves it to the operator or the site */
    bool opened, begun, given_up;
    char waiting_for[EXECUTOR_REASON_SIZE]; /* as last posted */
    size_t alive;                           /* tasks that Slurm last listed as not ended */
    double not_before;                      /* no submission until then */
    struct problem last_refusal;            /* of a part or a submission; status 0 for none */
};

/* NULL for no memory. */
struct slurm_run *slurm_run_new(const char *root, const char *name, uv_async_t *wake,
                                const pw_plan *plan, struct orders orders);
void slurm_run_free(struct slurm_run *run);

/* Makes the folder, or takes over the arrays in it. Returns whether the run is open. */
bool slurm_run_open(struct slurm_run *run);

/* Posts the parts that are new, and removes those that are no longer needed. */
void slurm_run_collect(struct slurm_run *run);

/* Removes the tasks that have delivered or are lost, and returns whether any was lost. After too
 * many failures it fails the job. `cluster_busy` says that some task of this daemon is alive. */
bool slurm_run_review_tasks(struct slurm_run *run, bool cluster_busy);

/* Fails the job, since no task could run as the operator has set them up. */
void slurm_run_blame_settings(struct slurm_run *run, const char *cause);

/* Counts a failure to deliver the job's first missing unit. */
void slurm_run_count_failure(struct slurm_run *run, const struct problem *problem);

/* Posts why no task is running, if that has changed: Slurm's reason, or failing that `other`. */
void slurm_run_post_wait(struct slurm_run *run, const char *other);

/* Leaves the folder as the orders want it, once no task is alive. False if that must be retried. */
bool slurm_run_finish(struct slurm_run *run);

#endif
