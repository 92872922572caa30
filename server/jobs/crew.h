/* The pool's insides, shared by pool.c, worker.c, seat.c and schedule.c alone.
 *
 * The pool's lock guards all of it, and every function here expects it held. The one exception is
 * the walker of an occupied seat, which is its thread's alone.
 */
#ifndef PERCWALK_JOBS_CREW_H
#define PERCWALK_JOBS_CREW_H

#include <stdatomic.h>
#include <uv.h>

#include "jobs/pool.h"

/* How long a thread keeps to one seat before it asks who is next. */
#define CREW_TURN_SECONDS 0.1

/* A walker and the chunks that it holds. A task has up to one for each thread. */
struct seat {
    struct seat *next;
    struct pool_task *task;
    pw_walker *walker; /* NULL until its first turn */
    size_t memory_limit;
    size_t memory;

    pw_chunk *chunks;
    size_t chunk_count, chunk_capacity;
    uint64_t units; /* in those chunks */

    uint64_t first_turn, last_turn; /* as counted by the pool */
    bool occupied;
    bool doomed; /* to be cleared away by the next thread that is free */
};

struct pool_task {
    struct pool_task *next;
    struct owner *owner;
    struct pool_work work;
    struct pool_news news;
    bool removed;

    struct seat *seats;
    int seat_count, most_seats;
    size_t memory_limit; /* for each new walker */
    double held_until;   /* it may have no new walker before this, for want of memory */

    uint32_t stage;  /* the next two measure this stage's speed */
    double seconds;  /* walked */
    uint64_t walked; /* units finished */
};

struct owner {
    struct owner *next;
    struct pool_task *tasks;
    double served; /* seconds of walking, on the scale of the pool's `served` */
    double lead;   /* how much more its oldest task has had than the others together */
    char name[];
};

struct worker {
    struct pool *pool;
    int index;
    uv_thread_t thread;
};

struct pool {
    struct pool_options options;
    uv_mutex_t lock;
    uv_cond_t wake;
    bool closing;

    struct owner *owners;
    double served;     /* the most that an owner had had when its turn came */
    uint64_t turns;    /* taken so far */
    uint64_t upheaval; /* goes up when tasks come or go, which cuts all turns short */

    size_t memory; /* of all walkers */
    atomic_size_t reserved;

    int busy, waiting, worker_count;
    struct worker workers[];
};

/* worker.c: a thread's life. */
void worker_main(void *argument);

/* pool.c */
void task_end(struct pool *pool, struct pool_task *task, pw_status failure);
bool task_is_live(const struct pool_task *task);

/* Frees one removed task that has no seats left, letting go of the lock meanwhile. False if there
 * is none. */
bool task_reap(struct pool *pool);

/* schedule.c: the task whose turn it is, or NULL; and the bill for a slice of that turn. */
struct pool_task *schedule_pick(struct pool *pool, double now);
void schedule_charge(const struct pool *pool, struct pool_task *task, double seconds);

/* seat.c */
bool seat_is_on_offer(const struct pool_task *task, double now);

/* Occupies a seat that was on offer. NULL for no memory. */
struct seat *seat_take(struct pool *pool, struct pool_task *task, double now);

/* Feeds the walker, and says whether its appetite was met. */
pw_status seat_feed(struct seat *seat, bool *sated);

/* Passes finished parts to the source. */
pw_status seat_collect(struct pool *pool, struct seat *seat);

/* Notes the walker's size, and dooms a seat if the pool is over its budget. */
void seat_weigh(struct pool *pool, struct seat *seat, double now);

/* Dooms a seat whose walker has failed. The task fails too, unless more memory may help. */
void seat_fail(struct pool *pool, struct seat *seat, pw_status failure);

/* Clears away one seat that is of no more use, letting go of the lock meanwhile. False if there
 * is none. */
bool seat_reap(struct pool *pool);

#endif
