/* What Slurm's words mean for a job: why a task is pending, and why sbatch refused an array.
 * Words that are not known here mean "wait". Safe on any thread. */
#ifndef PERCWALK_SLURM_REASONS_H
#define PERCWALK_SLURM_REASONS_H

#include <stdbool.h>

#include "jobs/executor.h"

/* For how many seconds a task must be pending for this reason before it is sure never to start,
 * nor any like it. INFINITY for a reason that waiting mends. */
double reason_patience(const char *reason);

/* Whether Slurm has requeued the task and holds it for a person to release. Another may run. */
bool reason_is_requeue_hold(const char *state, const char *reason);

/* After any refusal but an unclear one, it is certain that nothing was submitted. */
enum refusal {
    REFUSAL_NONE,
    REFUSAL_UNCLEAR,
    REFUSAL_ARRAY_SIZE,
    REFUSAL_USER_QUOTA,   /* on the tasks that this user has in the queue */
    REFUSAL_SHARED_QUOTA, /* on those of a group, or of the cluster */
    REFUSAL_MEMORY,
    REFUSAL_FINAL
};

/* Reads what a failed sbatch said. For a quota, `limit` gets its name. */
enum refusal reason_for_refusal(const char *complaint, char limit[EXECUTOR_REASON_SIZE]);

#endif
