/* Runs jobs as Slurm job arrays, through a folder that the daemon and the nodes share.
 *
 * Every call is for the loop thread. Only slurm_open touches the folder; after it, a thread of
 * this module's own does all that can block, on storage or on Slurm's controller.
 */
#ifndef PERCWALK_SLURM_SLURM_H
#define PERCWALK_SLURM_SLURM_H

#include <uv.h>

#include "base/problem.h"
#include "jobs/executor.h"

#define SLURM_MAX_FLAGS 64

/* The operator's choices. The strings must last as long as the process. */
struct slurm_options {
    const char *folder;    /* shared with the nodes */
    const char *data;      /* the daemon's data folder: it tells daemons in one folder apart */
    const char *program;   /* percwalk on the nodes; NULL for this executable's path */
    const char *partition; /* NULL for the cluster's default; so too the account */
    const char *account;
    const char *flags[SLURM_MAX_FLAGS + 1]; /* more arguments for sbatch, then NULL */
    unsigned minutes;                       /* a task's time limit */
    unsigned cpus;                          /* per task */
    unsigned tasks;                         /* pending or running at once, over all jobs */
};

struct slurm;

/* Whether a job is queued, running or paused. */
typedef bool (*slurm_wanted)(void *context, const char *id);

/* Checks the folder, and clears away what this daemon left there of jobs no longer `wanted`. */
struct slurm *slurm_open(uv_loop_t *loop, const struct slurm_options *options, slurm_wanted wanted,
                         void *context, struct problem *problem);

const struct executor *slurm_executor(struct slurm *slurm);

/* Call it once every job has been stopped, then run the loop to release it. Tasks go on running,
 * for the next start to find. It takes two seconds at most. Safe on NULL. */
void slurm_close(struct slurm *slurm);

#endif
