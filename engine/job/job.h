/* The inside of a job. job.c takes its decisions, ledger.c moves its chunks and parts, and save.c
 * stores it.
 */
#ifndef ENGINE_JOB_H
#define ENGINE_JOB_H

#include "job/axes.h"
#include "job/held.h"
#include "job/schedule.h"
#include "job/series.h"

struct pw_job {
    pw_plan plan;
    uint64_t fingerprint;
    bool mixed_streams;
    bool finished;

    uint32_t stage;
    double walk_time;
    uint64_t done;     /* the tally holds exactly the units below this */
    uint64_t forecast; /* the units that the stage is likely to need */
    struct tally *tally;
    struct tally *earlier_trial; /* the stage before, or NULL; it is not saved */
    struct solved_axes axes;
    struct series series; /* of stage 0 alone */

    /* The units handed out, held or added up. It always has room for one range, so adding the
     * lowest free units cannot fail. */
    struct ranges taken;
    struct held held; /* parts beyond a gap */
};

/* A job of a checked plan that is in no stage yet, or NULL. */
pw_job *pw_job_allocate(const pw_plan *plan);

/* Starts a stage from nothing, dropping the one before. On failure nothing changes. */
pw_status pw_job_begin(pw_job *job, uint32_t stage, double walk_time);

/* Takes the decision that is due at the job's count, if one is. A decision follows from the tally
 * alone, so it needs no saving, and after a failure it can be taken again. */
pw_status pw_job_decide(pw_job *job);

#endif
