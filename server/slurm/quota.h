/* How many tasks the site takes: in one array, and in the queue at once.
 *
 * Both are learnt from refusals, since a quota may come from any of several associations and QOSs,
 * and the user's other jobs count against it. It does no I/O and reads no clock.
 */
#ifndef PERCWALK_SLURM_QUOTA_H
#define PERCWALK_SLURM_QUOTA_H

#include <stddef.h>

struct quota {
    size_t array; /* the most tasks to put in one array */
    size_t tasks; /* the most to have in the queue, for now */

    size_t allowed; /* by the operator */
    size_t step;    /* by which `tasks` next grows */
    double grow_at;
    size_t full_at; /* how many were in the queue when it last took not even one more */
    double pause;   /* that followed */
};

struct quota quota_start(size_t allowed);

/* An array of `count` tasks, more than one, was too large. */
void quota_refuse_array(struct quota *quota, size_t count);

/* The queue, with `queued` of our tasks in it, did not take `count` more. */
void quota_refuse_tasks(struct quota *quota, size_t queued, size_t count, double now);

/* Lets `tasks` grow again when it is time, since quotas are freed and raised. */
void quota_relax(struct quota *quota, double now);

#endif
