/* A pool thread: it takes turns at whichever slot is due, and clears away what is spent.
 * It holds the pool's lock except while it computes, makes a worker, frees one, or waits. */
#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/clock.h"
#include "pool/crash.h"
#include "pool/internal.h"

/* The longest that a thread goes without noticing that it should stop. */
#define SLICE_SECONDS 0.01
#define EFFORT_NANOSECONDS UINT64_C(3000000)

/* A hold on a task runs out, and a shared slot gets more to do, without anyone saying so. */
#define IDLE_SECONDS 1.0

static pw_status make_worker(struct pool *pool, struct slot *slot) {
    pw_worker_options options = pw_worker_options_default();
    options.cpu = pool->options.cpu;
    options.memory_limit = slot->memory_limit;
    options.fields = slot->task->work.fields;
    pw_worker *worker = NULL;
    pool_unlock(pool);
    pw_status status = pw_worker_new(&slot->task->work.plan, &options, &worker);
    pool_lock(pool);
    slot->worker = worker;
    return status;
}

/* A worker that was fed in full comes back as soon as a lane is empty. One that was not has
 * nothing to come back for. */
static pw_status compute(pw_worker *worker, bool full) {
    double end = clock_seconds() + SLICE_SECONDS;
    pw_status status;
    do
        status = pw_worker_run(worker, EFFORT_NANOSECONDS);
    while (status == PW_OK && !pw_worker_idle(worker) &&
           !(full && pw_worker_appetite(worker) > 0) && clock_seconds() < end);
    return status;
}

static pw_status run_slice(struct pool *pool, struct slot *slot, bool full, double *cpu_mark) {
    struct pool_task *task = slot->task;
    pool_unlock(pool);
    pw_status status = compute(slot->worker, full);
    double seconds = clock_thread_seconds() - *cpu_mark;
    *cpu_mark += seconds;
    pool_lock(pool);

    task->news.cpu_seconds += seconds;
    task->seconds += seconds;
    schedule_charge(pool, task, seconds);
    if (status != PW_OK)
        return status;
    uint64_t parts = task->news.parts;
    status = slot_collect(pool, slot);
    slot_update_memory(pool, slot, clock_seconds());
    if (pool->waiting > 0 && task->news.parts != parts) /* the source may have more to give now */
        uv_cond_broadcast(&pool->wake);
    return status;
}

static pw_status take_turn(struct pool *pool, struct slot *slot) {
    double end = clock_seconds() + POOL_TURN_SECONDS;
    double cpu_mark = clock_thread_seconds();
    uint64_t task_changes = pool->task_changes;
    pw_status status = slot->worker ? PW_OK : make_worker(pool, slot);
    while (status == PW_OK && task_is_live(slot->task) && !slot->discarded) {
        bool full;
        status = slot_feed(slot, &full);
        if (status != PW_OK || slot->units == 0)
            break;
        status = run_slice(pool, slot, full, &cpu_mark);
        if (pool->task_changes != task_changes || clock_seconds() >= end)
            break;
    }
    return status;
}

static void serve(struct pool_thread *self, struct pool_task *task, double now) {
    struct pool *pool = self->pool;
    struct slot *slot = slot_take(pool, task, now);
    if (!slot) {
        task_end(pool, task, PW_NO_MEMORY);
        return;
    }
    /* Whatever this thread has just left may suit one that is waiting. */
    if (pool->waiting > 0)
        uv_cond_signal(&pool->wake);

    if (task->news.started_at == 0)
        task->news.started_at = now;
    pool->busy++;
    pool->sharing += task->is_shared;
    crash_note_thread(self->index, task->work.number);
    pw_status status = take_turn(pool, slot);
    crash_note_thread(self->index, 0);
    pool->busy--;
    pool->sharing -= task->is_shared;
    slot->occupants--;
    if (status == PW_SURPLUS)
        slot->crowded_until = clock_seconds() + POOL_SURPLUS_SECONDS;
    else if (status != PW_OK)
        slot_fail(pool, slot, status);
}

/* On Linux each thread has a niceness of its own. */
static void step_back(int niceness) {
    id_t thread = (id_t)gettid();
    if (niceness > 0)
        setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + niceness);
}

void thread_main(void *argument) {
    struct pool_thread *self = argument;
    struct pool *pool = self->pool;
    pthread_setname_np(pthread_self(), "walker");
    step_back(pool->options.niceness);

    pool_lock(pool);
    for (;;) {
        if (slot_reap(pool) || task_reap(pool))
            continue;
        if (pool->closing)
            break;
        double now = clock_seconds();
        struct pool_task *task = schedule_pick(pool, now);
        if (task) {
            serve(self, task, now);
        } else {
            double seconds = pool->sharing > 0 ? POOL_SURPLUS_SECONDS : IDLE_SECONDS;
            pool->waiting++;
            uv_cond_timedwait(&pool->wake, &pool->lock, (uint64_t)(1e9 * seconds));
            pool->waiting--;
        }
    }
    pool_unlock(pool);
}
