/* A picture of one walk. Part of <percwalk.h>. */
#ifndef PERCWALK_TRACE_H
#define PERCWALK_TRACE_H

#include "plan.h"

typedef struct pw_visit {
    int32_t
        x[PW_MAX_DIMENSION]; /* along the lattice's axes; triangular ones are 60 degrees apart */
    double time;             /* of the first visit */
} pw_visit;

typedef struct pw_trace {
    pw_visit *visits; /* in order of time; release with free() */
    size_t count;
    double time;   /* how far the replay got */
    bool complete; /* false if a bound cut it short */
} pw_trace;

/* Replays the walk that a lattice job with r = 0 counted for `unit`, up to `most_sites` sites and
 * for at most `effort`, as in pw_worker_run. The plan's walk time must not be PW_AUTO. */
pw_status pw_trace_walk(const pw_plan *plan, uint64_t unit, size_t most_sites, uint64_t effort,
                        pw_trace *trace);

#endif
