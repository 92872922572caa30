/* The job service's insides, shared by the files that implement jobs.h and service.h.
 *
 * The store is the truth about every job. Only the few that may get the threads soon are also in
 * memory, each as a run, and a run can be dropped at any moment: the job is then as it was last
 * checkpointed, just as after a kill. Everything here is for the loop thread.
 *
 * The files are listed lowest first, and each calls only those before it.
 */
#ifndef PERCWALK_JOBS_INTERNAL_H
#define PERCWALK_JOBS_INTERNAL_H

#include "cost/pace.h"
#include "jobs/loader.h"
#include "jobs/service.h"
#include "pool/oom.h"
#include "pool/pool.h"
#include "spec/memory.h"
#include "store/records.h"
#include "store/transaction.h"
#include "store/upkeep.h"

struct suspects {
    struct oom_watch watch;
    uv_timer_t timer;
    double begun_at; /* when the first may run */
    int64_t turn;    /* the one that may */
    double turn_seconds, turn_ends_at;
};

struct jobs {
    struct jobs_options options;
    struct store *store;
    struct pool *pool;
    struct loader loader;
    struct upkeep upkeep;
    struct suspects suspects;
    struct run *runs;

    uv_timer_t timer;
    uv_async_t alarm;   /* makes the loop look at the runs at once; any thread may send it */
    bool queue_changed; /* admission is due */
    double admitted_at;
    bool stopping;

    uint64_t epoch; /* added to versions, since a power cut or a restore can make them repeat */
    uint64_t wait_changes; /* of any run's `waiting_for` */
    struct jobs_metrics metrics;
    void (*listener)(void *context, const char *id);
    void *listener_context;
};

struct run {
    struct executor_job remote; /* first, so that an executor's calls can find the run */
    struct run *next;
    struct jobs *jobs;
    struct job_record record; /* as committed */
    struct spec spec;
    pw_plan plan;

    struct image_memory memory;        /* that the loading has set aside */
    struct loading *image;             /* of an image job, once there is room for it */
    const struct loaded_image *loaded; /* once it is loaded */
    pw_job *ledger; /* NULL until it is under way; the pool's lock guards it if `task` */
    struct pool_task *task;
    bool is_remote;
    char *spec_text;                        /* for `remote` */
    char waiting_for[EXECUTOR_REASON_SIZE]; /* or ""; it is not stored */
    uint64_t wait_change;                   /* the number of the change that set it, or 0 */

    struct pool_news news; /* the latest from the pool or the executor */
    bool failed;
    char *failure; /* NULL if there was no memory for it */

    pw_series_row *rows; /* taken from the ledger, and not stored yet */
    size_t row_count, row_capacity;
    uint64_t saved_parts;
    double saved_at, retry_at;
    bool complained;          /* of a checkpoint that failed */
    double first_cpu_seconds; /* that the job had when it was opened */
    struct pace pace;
};

/* ---- lifecycle.c: every change to a stored job passes through these ------------------------- */

/* Within a transaction: takes `record`, whose state is still the old one, to `state` and writes
 * it. `error` is for a failed job. */
bool lifecycle_write(struct jobs *jobs, struct job_record *record, enum job_state state,
                     const char *error, struct problem *problem);

/* After the commit: counts and logs the change, and tells the listener. */
void lifecycle_announce(struct jobs *jobs, const struct job_record *before,
                        const struct job_record *after, const char *error);

/* Both, in a transaction of their own. On success `record` is the new one. */
bool lifecycle_change(struct jobs *jobs, struct job_record *record, enum job_state state,
                      const char *error, enum transaction_kind kind, struct problem *problem);

/* Has the loop admit jobs from the queue soon. */
void lifecycle_queue_changed(struct jobs *jobs);

/* Sets what a run is waiting for; "" for nothing. */
void lifecycle_note_wait(struct run *run, const char *reason);

/* Tells the listener about an id. */
void lifecycle_notify(struct jobs *jobs, const char *id);

/* ---- submit.c ------------------------------------------------------------------------------- */

/* Whether this daemon can run a spec. `memory`, if given, gets what its image takes. */
bool submit_check_spec(struct jobs *jobs, const struct spec *spec, struct image_memory *memory,
                       struct problem *problem);

/* Whether an owner may have `count` more jobs that have not ended. */
bool submit_check_room(struct jobs *jobs, const char *owner, size_t count, struct problem *problem);

/* ---- checkpoint.c --------------------------------------------------------------------------- */

/* Brings `run->news` up to date. */
void checkpoint_gather_news(struct run *run);

/* Marks the run to be stored as failed. */
void checkpoint_mark_failed(struct run *run, const char *message);

/* Stores all that the run has added up, and moves the job to `state`, in one transaction. If that
 * fails, the run loses nothing; but one that was to be cancelled or failed must not work on. */
bool checkpoint_save(struct run *run, enum job_state state, enum transaction_kind kind,
                     struct problem *problem);

/* ---- suspects.c ----------------------------------------------------------------------------- */

/* Judges how the last daemon ended, and starts keeping evidence for the next. */
void suspects_open(struct jobs *jobs, uv_loop_t *loop);
void suspects_close(struct jobs *jobs);

/* Brings that evidence up to date, and keeps it so while jobs run. */
void suspects_watch(struct jobs *jobs);

/* Whether a run must wait for its turn. */
bool suspects_hold_back(struct run *run, double now);

/* Passes the turn on, if it is time. Returns a run that has given way and must be closed, or NULL.
 */
struct run *suspects_pass_turn(struct jobs *jobs, double now);

/* ---- remote.c -------------------------------------------------------------------------------- */

/* Hands the run's ledger to the executor. */
bool remote_start(struct run *run, struct problem *problem);

/* Tells the executor that it is to let go of a job, whether or not it has it now. */
void remote_stop(struct run *run, enum executor_stop reason);

/* ---- run.c ---------------------------------------------------------------------------------- */

struct run *run_find(const struct jobs *jobs, int64_t number);

/* A run that does nothing until run_step is called. */
struct run *run_open(struct jobs *jobs, int64_t number, struct problem *problem);

/* Makes its plan and ledger. An image job's loading must have ended. */
bool run_load_ledger(struct run *run, struct problem *problem);

/* Takes the next step that is due: starts it, checkpoints it, or ends and closes it. */
void run_step(struct run *run, double now);

/* Drops it without a checkpoint. `reason` is for its executor. */
void run_close(struct run *run, enum executor_stop reason);

/* ---- admit.c -------------------------------------------------------------------------------- */

/* Brings the runs into line with the queue. */
void admit_jobs(struct jobs *jobs);

/* ---- actions.c ------------------------------------------------------------------------------ */

/* Refuses a job that has ended in another way. */
bool actions_check(const struct job_record *record, enum job_action action,
                   struct problem *problem);

/* Acts on those of the jobs that need it, with one sync for all. */
bool actions_apply(struct jobs *jobs, const int64_t *numbers, size_t count, enum job_action action,
                   struct problem *problem);

#endif
