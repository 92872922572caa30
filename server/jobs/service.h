/* Starting and stopping the job service, for `percwalk serve`. All on the loop's thread. */
#ifndef PERCWALK_JOBS_SERVICE_H
#define PERCWALK_JOBS_SERVICE_H

#include <uv.h>

#include "jobs/executor.h"
#include "jobs/jobs.h"
#include "store/store.h"

struct jobs_options {
    int threads;
    pw_cpu cpu;
    size_t memory;                /* for all workers and images together */
    uint64_t max_queued;          /* an owner's jobs that have not ended */
    double max_cpu_seconds;       /* of one job; INFINITY for no limit */
    const struct executor *slurm; /* NULL refuses such jobs */
};

/* Settles what the last daemon left, and carries on with the queue. */
struct jobs *jobs_start(uv_loop_t *loop, struct store *store, const struct jobs_options *options,
                        struct problem *problem);

/* Checkpoints every job and stops the work. */
void jobs_stop(struct jobs *jobs);

/* After jobs_stop, once the loop has run dry. */
void jobs_free(struct jobs *jobs);

#endif
