/* What a job or a study will cost, as /v1/estimates and `run --estimate` tell it. Safe on any
 * thread. */
#ifndef PERCWALK_COST_ESTIMATE_H
#define PERCWALK_COST_ESTIMATE_H

#include "cost/advice.h"

struct estimate {
    double seconds, least, most; /* of CPU, for all the jobs; `most` may be INFINITY */
    double memory;               /* of the job that needs most */
    char note[400];              /* "" for none */
    struct advice advice;

    size_t dearest; /* the job with the highest lower bound, */
    pw_cost cost;   /* and its cost */
    bool exceeds_limit;
};

/* Works for a quarter of a CPU second, and returns within a second. `stop` may be NULL. */
bool estimate_make(const struct cost_job *jobs, size_t count, const struct cost_machine *machine,
                   const atomic_bool *stop, struct estimate *estimate, struct problem *problem);

/* Whether a job is so far below the machine's limit that no estimate is needed. It is quick. */
bool estimate_is_needless(const struct cost_job *job, const struct cost_machine *machine);

/* Fails with 422 if the estimate of so many jobs exceeds the limit. */
bool estimate_check_limit(const struct estimate *estimate, size_t count,
                          const struct cost_machine *machine, struct problem *problem);

/* NULL for no memory. */
json_t *estimate_to_json(const struct estimate *estimate);

#endif
