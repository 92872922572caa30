/* The cost of one job, by the engine's forecast and this thread's CPU clock. Safe on any thread. */
#ifndef PERCWALK_COST_JOB_H
#define PERCWALK_COST_JOB_H

#include <limits.h>
#include <stdatomic.h>

#include "spec/spec.h"

struct cost_machine {
    int threads;
    pw_cpu cpu;
    size_t memory;
    double max_cpu_seconds; /* of one job; INFINITY for no limit */
};

/* All that a forecast needs to know of a job. A plain value, but for the strings in `source`. */
struct cost_job {
    struct spec spec;
    double spent_seconds, done_units; /* by a job that is to be extended */

    /* Of an image job. */
    struct image_source source; /* but for its path */
    char path[PATH_MAX];
    struct image_shape shape; /* the file's */
    double conducting_fraction;
    size_t solver_memory; /* if it were solved */
};

/* Fills in what follows `path`, for an image job whose spec has been checked. */
void cost_job_take_image(struct cost_job *job, const struct image_summary *summary);

/* How long a forecast may take. All zeros makes it from the laws alone, in microseconds. */
struct cost_effort {
    double cpu_seconds;
    double deadline;         /* on clock_seconds */
    const atomic_bool *stop; /* may be NULL */
};

/* Its `memory` is that of the whole program. It fails as pw_plan_cost does. */
pw_status cost_of_job(const struct cost_job *job, const struct cost_machine *machine,
                      struct cost_effort effort, pw_cost *cost);

#endif
