/* The seam through which something other than the thread pool runs jobs, as Slurm does.
 *
 * The job service keeps the job's state, checkpoints its ledger and serves its results. An
 * executor only turns the ledger's chunks into parts. Every call, either way, is made on the loop
 * thread and must not block. This header holds only types, so an executor links to nothing here.
 */
#ifndef PERCWALK_JOBS_EXECUTOR_H
#define PERCWALK_JOBS_EXECUTOR_H

#include <percwalk.h>

#include "base/problem.h"

#define EXECUTOR_REASON_SIZE 128

struct spec;

/* A job, handed to an executor from `start` until `stop` returns. None of the functions in it calls
 * back into the executor. */
struct executor_job {
    const char *id;
    const struct spec *spec;
    const char *spec_text;   /* JSON with every default filled in, as `percwalk run` reads it */
    const pw_plan *plan;     /* an image job's medium is loaded */
    const char *medium_path; /* the stored image, or NULL */
    size_t medium_memory;    /* the most that loading and holding it takes */
    pw_job *ledger;          /* call pw_job_next, pw_job_return and pw_job_accept at will */
    const char *note;        /* the last one remembered, or NULL; good during `start` only */
    void *data;              /* the executor's own */

    /* Says that parts were accepted, which took so much CPU time, or with 0 that work has begun.
     * The job turns `running`, is checkpointed within a second, and ends if its ledger is done. */
    void (*advanced)(struct executor_job *job, double cpu_seconds);

    /* Says why none of its work is running, or with "" that this no longer holds. It is copied. */
    void (*waiting)(struct executor_job *job, const char *reason);

    /* Stores a note durably before it returns, for the next `start`. NULL forgets it. */
    bool (*remember)(struct executor_job *job, const char *note, struct problem *problem);

    /* Fails the job with a message, which is copied and may be long. `stop` follows soon. */
    void (*fail)(struct executor_job *job, const char *message);
};

enum executor_stop {
    EXECUTOR_ENDED,   /* succeeded, failed or cancelled: end its work, clean up; its note is gone */
    EXECUTOR_PAUSED,  /* end its work; `start` may come again, with the note */
    EXECUTOR_DETACHED /* leave its work running: `start` comes again, with the note, after a
                         restart, or soon and with a larger plan after an extension */
};

struct executor {
    void *context;

    /* The ledger is as last checkpointed, with no chunk handed out. False fails the job, unless
     * the status is 503 or 507: then it is tried again later. */
    bool (*start)(void *context, struct executor_job *job, struct problem *problem);

    /* The units before `progress.done` in its stage, and all earlier stages, are now durable in
     * the store: the files that brought them may go. */
    void (*saved)(void *context, struct executor_job *job, pw_progress progress);

    void (*stop)(void *context, struct executor_job *job, enum executor_stop reason);

    /* The job has ended or been paused while not with the executor (say, cancelled while paused):
     * whatever `note` tells of is no longer wanted. Only for jobs with a note; `reason` as for
     * `stop`. */
    void (*abandon)(void *context, const char *id, const char *note, enum executor_stop reason);
};

#endif
