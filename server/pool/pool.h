/* The threads that compute units, shared fairly between tasks.
 *
 * Threads draw chunks from a task's source and hand the parts back themselves, under the pool's
 * one lock, so they never wait for the thread that owns the pool. They work in slices of about
 * 10 ms, and a task that must give way keeps its unfinished units. Each has a worker to itself,
 * unless the task solves an image: they then share its one. One thread makes all the calls below,
 * but for pool_reserve and pool_unreserve.
 */
#ifndef PERCWALK_POOL_POOL_H
#define PERCWALK_POOL_POOL_H

#include <percwalk.h>

struct pool;
struct pool_task;

struct pool_options {
    int threads;
    pw_cpu cpu;
    size_t memory; /* the budget for all workers and reservations */
    int niceness;  /* added to the threads' */

    /* Called from a pool thread, with the lock held, when a task is done or has failed. */
    void (*ended)(void *context);
    void *context;
};

/* NULL if there is no memory, or the threads cannot be started. */
struct pool *pool_open(const struct pool_options *options);

/* Removes any tasks that are left, and waits for the threads. */
void pool_close(struct pool *pool);

/* Where a task's chunks come from and its parts go; the functions mirror pw_job's. They are
 * called with the lock held. */
struct pool_source {
    bool (*next)(void *state, uint64_t most, pw_chunk *chunk);
    uint64_t (*available)(void *state);
    pw_status (*take_back)(void *state, pw_chunk chunk);
    pw_status (*accept)(void *state, pw_part *part);
    uint32_t (*stage)(void *state);
    bool (*done)(void *state);
};

/* The state of each is a pw_job. The second is done once the walk time has been found. */
extern const struct pool_source pool_ledger_source, pool_trial_source;

struct pool_work {
    pw_plan plan;
    const struct pool_source *source;
    void *state;
    pw_field_sink fields;   /* as in pw_worker_options */
    size_t reserved_memory; /* for its workers, by pool_reserve */

    /* Its claim to the threads. Only the order of the numbers matters: the lowest is the oldest. */
    const char *owner;
    int priority;
    int64_t number;
    double cpu_seconds; /* that it has had before */

    /* If given, called from any thread once the task is removed and its last worker is gone. */
    void (*release)(void *held);
    void *held;
};

/* NULL for no memory. */
struct pool_task *pool_add(struct pool *pool, const struct pool_work *work);

/* Returns at once, and the source is never touched again. Unfinished chunks are dropped. */
void pool_remove(struct pool *pool, struct pool_task *task);

/* Between these the threads leave every source alone. */
void pool_lock(struct pool *pool);
void pool_unlock(struct pool *pool);

struct pool_news {
    double started_at;  /* by clock_seconds, when a thread first took it up; or 0 */
    bool ended;         /* it is done, or has failed */
    pw_status failure;  /* or PW_OK */
    uint64_t parts;     /* accepted so far */
    double cpu_seconds; /* with those it had before */
    size_t memory;      /* of its workers, beyond what is reserved for them */
};

/* With the lock held. */
struct pool_news pool_task_news(const struct pool_task *task);

/* Sets memory aside from the budget, as for an image. False if too little is left for now. */
bool pool_reserve(struct pool *pool, size_t bytes);
void pool_unreserve(struct pool *pool, size_t bytes);

struct pool_load {
    int busy_threads;
    size_t memory;
};

struct pool_load pool_load(struct pool *pool);

/* Tasks are ranked by the CPU time that they have had, in levels that each double the last. */
int pool_service_level(int threads, double cpu_seconds);

#endif
