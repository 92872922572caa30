/* The job service: all that the API may ask about jobs and studies, or do to them.
 *
 * Call it on the loop thread only; nothing here waits for a unit of work. It answers from the
 * store, so clients only ever see what has been committed, and a change is on disk when its call
 * returns. It does not judge who may do what: read the owner from the status first.
 *
 * Failures: 404 an unknown id, 409 the wrong state, 422 a bad value, 429 a full queue, 503 no
 * memory, 507 a full disk.
 */
#ifndef PERCWALK_JOBS_JOBS_H
#define PERCWALK_JOBS_JOBS_H

#include <jansson.h>
#include <percwalk.h>

#include "base/buffer.h"
#include "base/problem.h"
#include "base/random.h"
#include "cost/estimate.h"
#include "store/listing.h"
#include "store/state.h"

struct jobs;
struct spec;
struct study;

/* ---- Submitting ----------------------------------------------------------------------------- */

struct submission {
    const char *owner;       /* not NULL, and shorter than JOB_OWNER_SIZE */
    const char *key;         /* the Idempotency-Key, or NULL; each owner's keys are their own */
    const char *fingerprint; /* with a key: a digest of the request. The same key with another
                                fingerprint is refused with 422. */
};

struct receipt {
    char id[RANDOM_ID_SIZE];
    bool repeated; /* the key was known, so nothing new was made */
};

/* These complete an image job's spec from its stored medium, and check it against that. */
bool jobs_submit(struct jobs *jobs, struct spec *spec, const struct submission *submission,
                 struct receipt *receipt, struct problem *problem);
bool studies_submit(struct jobs *jobs, struct study *study, const struct submission *submission,
                    struct receipt *receipt, struct problem *problem);

/* The same completing and checking in two steps, with nothing submitted. The summary stays zeroed
 * for a lattice. The second step alone is safe on any thread. */
bool jobs_find_image(struct jobs *jobs, const struct spec *spec, struct image_summary *summary,
                     struct problem *problem);
bool jobs_check(const struct jobs *jobs, struct spec *spec, const struct image_summary *summary,
                struct problem *problem);

/* Whether the owner has submitted anything under this Idempotency-Key. */
bool jobs_knows_key(struct jobs *jobs, const char *owner, const char *key);

/* What jobs have to run on, and how much of it one may use. */
struct cost_machine jobs_machine(const struct jobs *jobs);

/* ---- Reading -------------------------------------------------------------------------------- */

/* A few microseconds: enough to decide on access, on a 304, or whether a poll's wait is over. */
struct job_status {
    enum job_state state; /* a study's follows from its jobs' */
    char owner[JOB_OWNER_SIZE];
    uint64_t version;   /* differs whenever the document, series or times do, across restarts too */
    double cpu_seconds; /* of a job */
    uint64_t last_seq;  /* of a job's series; 0 if it has no rows */
};

bool jobs_status(struct jobs *jobs, const char *id, struct job_status *status,
                 struct problem *problem);
bool studies_status(struct jobs *jobs, const char *id, struct job_status *status,
                    struct problem *problem);

/* The same kind of version for all jobs and studies together, for lists. It costs nothing. */
uint64_t jobs_version(const struct jobs *jobs);

/* Appends the job's document as compact JSON. */
bool jobs_get(struct jobs *jobs, const char *id, struct buffer *out, struct problem *problem);

/* Append {"jobs": [...], "next": cursor or null}, or the same with "studies", newest first. */
bool jobs_list(struct jobs *jobs, const struct listing *listing, struct buffer *out,
               struct problem *problem);
bool studies_list(struct jobs *jobs, const struct listing *listing, struct buffer *out,
                  struct problem *problem);

/* These move the cursor on by one. A study's jobs are passed over. */
bool jobs_next_ended(struct jobs *jobs, struct ended_cursor *cursor, struct problem *problem);
bool studies_next_ended(struct jobs *jobs, struct ended_cursor *cursor, struct problem *problem);

/* Calls `visit` for the rows after seq `after`, ascending, until it returns false. */
bool jobs_series(struct jobs *jobs, const char *id, uint64_t after,
                 bool (*visit)(void *context, const pw_series_row *row), void *context,
                 struct problem *problem);

/* New values. The times, which for a solved lattice are its sizes, are [] while there are none. */
json_t *jobs_times(struct jobs *jobs, const char *id, struct problem *problem);
json_t *studies_get(struct jobs *jobs, const char *id, struct problem *problem);

/* The spec as it stands, for replaying a walk. If `progress` is given, it is filled in too. */
bool jobs_spec(struct jobs *jobs, const char *id, struct spec *spec, pw_progress *progress,
               struct problem *problem);

/* ---- Changing ------------------------------------------------------------------------------- */

enum job_action { JOB_CANCEL, JOB_PAUSE, JOB_RESUME };

/* Safe to repeat. For a job that has ended in another way it is a 409; a study's such jobs are
 * passed over. */
bool jobs_act(struct jobs *jobs, const char *id, enum job_action action, struct problem *problem);
bool studies_act(struct jobs *jobs, const char *id, enum job_action action,
                 struct problem *problem);

/* Carries on to `clusters` per set. A job that has ended, in any way, is queued again; a paused
 * one stays paused. Safe to repeat. Fewer clusters than the job has is a 422. */
bool jobs_extend(struct jobs *jobs, const char *id, uint64_t clusters, struct problem *problem);

/* In any state; "" is no name. A study's jobs follow it, but for those renamed on their own. */
bool jobs_rename(struct jobs *jobs, const char *id, const char *name, struct problem *problem);
bool studies_rename(struct jobs *jobs, const char *id, const char *name, struct problem *problem);

/* Only what has ended can be deleted, and a study's jobs only with it. For many, see group.h. */
bool jobs_delete(struct jobs *jobs, const char *id, struct problem *problem);
bool studies_delete(struct jobs *jobs, const char *id, struct problem *problem);

/* ---- Watching ------------------------------------------------------------------------------- */

/* Sets the one listener, or with NULL removes it. It gets the id of each job that has changed or
 * gone, and that of its study, just after the commit. That may be in the midst of a call above,
 * so it should only note which polls to look at again. */
void jobs_listen(struct jobs *jobs, void (*changed)(void *context, const char *id), void *context);

struct jobs_metrics {
    uint64_t stored[JOB_STATE_COUNT]; /* jobs in each state now */
    uint64_t submitted;               /* this and the next three: since the daemon started */
    uint64_t clusters;                /* added up and stored */
    uint64_t failed_writes;
    double cpu_seconds; /* spent on units, here or by an executor */
    int threads, busy_threads;
    size_t memory, memory_budget; /* of workers and images */
    bool disk_full;
};

/* Its cost does not depend on how many jobs there are. */
struct jobs_metrics jobs_metrics(struct jobs *jobs);

#endif
