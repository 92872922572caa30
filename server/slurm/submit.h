/* Submits a run's next array. It blocks, and is for the poller's thread. */
#ifndef PERCWALK_SLURM_SUBMIT_H
#define PERCWALK_SLURM_SUBMIT_H

#include "slurm/reasons.h"
#include "slurm/run.h"

/* What came of an attempt to submit. */
struct attempt {
    enum refusal refusal;
    size_t count;                     /* of the tasks in it */
    char limit[EXECUTOR_REASON_SIZE]; /* the name of the quota that refused them */
    struct problem problem;           /* what sbatch said */
};

/* Submits up to `most` more tasks as one array. The site's limits are the caller's to learn from;
 * any other refusal is dealt with here. */
struct attempt submit_array(struct slurm_run *run, const struct controller *controller,
                            size_t share, size_t most);

#endif
