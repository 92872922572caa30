/* A walking thread: it takes turns at whichever seat is due, and clears away what is spent.
 * It holds the pool's lock except while it walks, makes a walker, frees one, or waits. */
#include <pthread.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "base/clock.h"
#include "jobs/crash.h"
#include "jobs/crew.h"

/* The longest that a thread goes without noticing that it should stop. */
#define SLICE_SECONDS 0.01
#define EFFORT_NANOSECONDS UINT64_C(3000000)

/* A hold on a task runs out without anyone saying so. */
#define IDLE_NANOSECONDS UINT64_C(1000000000)

static double thread_cpu_seconds(void) {
    struct timespec time = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static pw_status make_walker(struct pool *pool, struct seat *seat) {
    pw_walker_options options = pw_walker_options_default();
    options.cpu = pool->options.cpu;
    options.memory_limit = seat->memory_limit;
    pool_unlock(pool);
    pw_status status = pw_walker_new(&seat->task->work.plan, &options, &seat->walker);
    pool_lock(pool);
    return status;
}

/* A walker that was fed in full comes back as soon as a lane is empty. One that was not has
 * nothing to come back for. */
static pw_status walk(pw_walker *walker, bool sated) {
    double end = clock_seconds() + SLICE_SECONDS;
    pw_status status;
    do
        status = pw_walker_run(walker, EFFORT_NANOSECONDS);
    while (status == PW_OK && !pw_walker_idle(walker) &&
           !(sated && pw_walker_appetite(walker) > 0) && clock_seconds() < end);
    return status;
}

static pw_status walk_slice(struct pool *pool, struct seat *seat, bool sated, double *cpu_mark) {
    struct pool_task *task = seat->task;
    pool_unlock(pool);
    pw_status status = walk(seat->walker, sated);
    double seconds = thread_cpu_seconds() - *cpu_mark;
    *cpu_mark += seconds;
    pool_lock(pool);

    task->news.cpu_seconds += seconds;
    task->seconds += seconds;
    schedule_charge(pool, task, seconds);
    if (status != PW_OK)
        return status;
    uint64_t parts = task->news.parts;
    status = seat_collect(pool, seat);
    seat_weigh(pool, seat, clock_seconds());
    if (pool->waiting > 0 && task->news.parts != parts) /* the source may have more to give now */
        uv_cond_broadcast(&pool->wake);
    return status;
}

static pw_status take_turn(struct pool *pool, struct seat *seat) {
    double end = clock_seconds() + CREW_TURN_SECONDS;
    double cpu_mark = thread_cpu_seconds();
    uint64_t upheaval = pool->upheaval;
    pw_status status = seat->walker ? PW_OK : make_walker(pool, seat);
    while (status == PW_OK && task_is_live(seat->task) && !seat->doomed) {
        bool sated;
        status = seat_feed(seat, &sated);
        if (status != PW_OK || seat->units == 0)
            break;
        status = walk_slice(pool, seat, sated, &cpu_mark);
        if (pool->upheaval != upheaval || clock_seconds() >= end)
            break;
    }
    return status;
}

static void serve(struct worker *worker, struct pool_task *task, double now) {
    struct pool *pool = worker->pool;
    struct seat *seat = seat_take(pool, task, now);
    if (!seat) {
        task_end(pool, task, PW_NO_MEMORY);
        return;
    }
    /* Whatever this thread has just left may suit one that is waiting. */
    if (pool->waiting > 0)
        uv_cond_signal(&pool->wake);

    if (task->news.started_at == 0)
        task->news.started_at = now;
    pool->busy++;
    crash_note_walking(worker->index, task->work.number);
    pw_status status = take_turn(pool, seat);
    crash_note_walking(worker->index, 0);
    pool->busy--;
    seat->occupied = false;
    if (status != PW_OK)
        seat_fail(pool, seat, status);
}

/* On Linux each thread has a niceness of its own. */
static void step_back(int niceness) {
    id_t thread = (id_t)gettid();
    if (niceness > 0)
        setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + niceness);
}

void worker_main(void *argument) {
    struct worker *worker = argument;
    struct pool *pool = worker->pool;
    pthread_setname_np(pthread_self(), "walker");
    step_back(pool->options.niceness);

    pool_lock(pool);
    for (;;) {
        if (seat_reap(pool) || task_reap(pool))
            continue;
        if (pool->closing)
            break;
        double now = clock_seconds();
        struct pool_task *task = schedule_pick(pool, now);
        if (task) {
            serve(worker, task, now);
        } else {
            pool->waiting++;
            uv_cond_timedwait(&pool->wake, &pool->lock, IDLE_NANOSECONDS);
            pool->waiting--;
        }
    }
    pool_unlock(pool);
}
