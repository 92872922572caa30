/* Real work, timed by the caller's clock and then thrown away. */
#ifndef ENGINE_REHEARSAL_H
#define ENGINE_REHEARSAL_H

#include "job/job.h"

struct rehearsal {
    pw_job *job;    /* as far as it got */
    double seconds; /* that it took */
    double memory;  /* the most that its worker held */
};

/* Works on `rehearsal->job` until it is done, which is PW_OK, or for so long, which is PW_STOPPED.
 * `stands_for` is as in pw_worker_stand_for, or 0. */
pw_status pw_rehearse(struct rehearsal *rehearsal, const pw_cost_options *options, double seconds,
                      double stands_for);

/* Does `least` or more units of a plan that has a walk time or sizes, scaled down as little as the
 * seconds allow. The job is done and the caller's, or NULL if not even the smallest got done. */
struct rehearsal pw_rehearse_units(const pw_plan *plan, const pw_cost_options *options,
                                   double seconds, uint64_t least);

/* The seconds that a finished rehearsal of units took, over what is typical. */
double pw_rehearsal_slowness(const struct rehearsal *rehearsal);

#endif
