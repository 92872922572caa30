/* The pool's insides, shared by pool.c, thread.c, schedule.c, slot.c and task.c alone. Each calls
 * only those after it.
 *
 * The pool's lock guards all of it, and every function here expects it held. The one exception is
 * the worker of an occupied slot, which its threads run without it.
 */
#ifndef PERCWALK_POOL_INTERNAL_H
#define PERCWALK_POOL_INTERNAL_H

#include <stdatomic.h>
#include <uv.h>

#include "pool/pool.h"

/* How long a thread keeps to one slot before it asks who is next. */
#define POOL_TURN_SECONDS 0.1

/* How long threads stay away from a shared slot that had nothing for one of them. */
#define POOL_SURPLUS_SECONDS 0.0003

/* A worker and the chunks that it holds. A task has up to one for each thread, or one that is
 * shared. */
struct slot {
    struct slot *next;
    struct pool_task *task;
    pw_worker *worker; /* NULL until its first turn */
    size_t memory_limit;
    size_t memory;

    pw_chunk *chunks;
    size_t chunk_count, chunk_capacity;
    uint64_t units; /* in those chunks */

    uint64_t first_turn, last_turn; /* as counted by the pool */
    int occupants;
    double crowded_until; /* no further thread may join it before this */
    bool discarded;       /* to be cleared away by the next thread that is free */
};

struct pool_task {
    struct pool_task *next;
    struct owner *owner;
    struct pool_work work;
    struct pool_news news;
    bool removed;
    bool is_shared; /* its one slot takes any number of threads */

    struct slot *slots;
    int slot_count, most_slots;
    size_t memory_limit; /* for each new worker */
    size_t least_memory; /* that each counts for, even before it has taken any */
    double held_until;   /* it may have no new worker before this, for want of memory */

    uint32_t stage;    /* the next two measure this stage's speed */
    double seconds;    /* of work */
    uint64_t finished; /* units */
};

struct owner {
    struct owner *next;
    struct pool_task *tasks;
    double served; /* seconds of work, on the scale of the pool's `served` */
    double lead;   /* how much more its oldest task has had than the others together */
    char name[];
};

struct pool_thread {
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
    double served;         /* the most that an owner had had when its turn came */
    uint64_t turns;        /* taken so far */
    uint64_t task_changes; /* goes up when tasks come or go, which cuts all turns short */

    size_t memory; /* of all workers */
    atomic_size_t reserved;

    int busy, waiting, thread_count;
    int sharing; /* of the busy threads, those in a shared slot */
    struct pool_thread threads[];
};

/* thread.c: a thread's life. */
void thread_main(void *argument);

/* task.c */
void task_end(struct pool *pool, struct pool_task *task, pw_status failure);
bool task_is_live(const struct pool_task *task);

/* Has every thread ask again whose turn it is. */
void task_announce_change(struct pool *pool);

/* Frees one removed task that has no slots left, letting go of the lock meanwhile. False if there
 * is none. */
bool task_reap(struct pool *pool);

/* schedule.c: the task whose turn it is, or NULL; and the bill for a slice of that turn. */
struct pool_task *schedule_pick(struct pool *pool, double now);
void schedule_charge(const struct pool *pool, struct pool_task *task, double seconds);

/* slot.c */
bool slot_is_available(const struct pool_task *task, double now);

/* Occupies a slot that was available. NULL for no memory. */
struct slot *slot_take(struct pool *pool, struct pool_task *task, double now);

/* Feeds the worker, and says whether it is now full. */
pw_status slot_feed(struct slot *slot, bool *full);

/* Passes finished parts to the source. */
pw_status slot_collect(struct pool *pool, struct slot *slot);

/* Notes the worker's size, and discards a slot if the pool is over its budget. */
void slot_update_memory(struct pool *pool, struct slot *slot, double now);

/* Discards a slot whose worker has failed. The task fails too, unless more memory may help. */
void slot_fail(struct pool *pool, struct slot *slot, pw_status failure);

/* Clears away one slot that is of no more use, letting go of the lock meanwhile. False if there
 * is none. */
bool slot_reap(struct pool *pool);

#endif
