/* A far cheaper way to what a job is after. Safe on any thread. */
#ifndef PERCWALK_COST_ADVICE_H
#define PERCWALK_COST_ADVICE_H

#include "cost/job.h"

struct advice {
    char text[320]; /* "" for none */
};

struct advice advice_for(const struct cost_job *job, const pw_cost *cost,
                         const struct cost_machine *machine, struct cost_effort effort);

#endif
