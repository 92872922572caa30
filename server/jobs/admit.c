/* Which jobs are in memory; the pool shares the threads among those.
 *
 * Each owner has a window: the oldest job of the highest priority, and a few of the least served.
 * Once under way, a job gives up its place only to one of a higher priority or a lower level of
 * service, and the levels double. So a new job gets in within seconds, and a long queue cannot
 * cause thrashing.
 */
#include <string.h>

#include "base/clock.h"
#include "jobs/internal.h"
#include "store/queue.h"

enum { LOCAL_WINDOW = 8, SLURM_WINDOW = 32 };

struct window {
    struct jobs *jobs;
    enum spec_executor executor;
    char owner[JOB_OWNER_SIZE];
    int size;
    int64_t oldest; /* which never gives way */
};

/* Positive if `a` has the better claim. Giving way would cost a Slurm job its place in Slurm's own
 * queue, so there only the priority counts. */
static int compare_claims(const struct window *window, struct queue_entry a, struct queue_entry b) {
    if (a.priority != b.priority || window->executor == SPEC_SLURM)
        return a.priority - b.priority;
    int threads = window->jobs->options.threads;
    return pool_service_level(threads, b.cpu_seconds) - pool_service_level(threads, a.cpu_seconds);
}

/* An image that is being solved would lose its axis by giving way, so it counts as unserved. */
static struct queue_entry entry_of(const struct run *run) {
    double served = run->task && spec_solves_image(&run->spec) ? 0 : run->record.cpu_seconds;
    return (struct queue_entry){run->record.number, run->spec.priority, served};
}

/* Whether closing the run would lose nothing at all. */
static bool is_untouched(const struct run *run) {
    return run->news.started_at == 0 && run->record.state == JOB_QUEUED && !run->image &&
           !run->is_remote;
}

/* Between equal claims a run keeps its place, unless that is a mere reservation: then it goes to
 * the newer job, which the pool would run first. */
static bool displaces(const struct window *window, struct queue_entry entry,
                      const struct run *run) {
    int claim = compare_claims(window, entry, entry_of(run));
    return claim > 0 || (claim == 0 && window->executor == SPEC_LOCAL && is_untouched(run) &&
                         entry.number > run->record.number);
}

static bool is_weaker(const struct window *window, const struct run *a, const struct run *b) {
    int claim = compare_claims(window, entry_of(a), entry_of(b));
    if (claim != 0)
        return claim < 0;
    if (is_untouched(a) != is_untouched(b))
        return is_untouched(a);
    return (a->record.number < b->record.number) == (window->executor == SPEC_LOCAL);
}

/* The run with the weakest claim, or NULL if the window has room. */
static struct run *weakest_if_full(const struct window *window) {
    struct run *weakest = NULL;
    int count = 0;
    for (struct run *run = window->jobs->runs; run; run = run->next) {
        if (run->spec.executor != window->executor || strcmp(run->record.owner, window->owner) != 0)
            continue;
        count++;
        if (run->record.number != window->oldest && (!weakest || is_weaker(window, run, weakest)))
            weakest = run;
    }
    return count >= window->size ? weakest : NULL;
}

static bool send_back(struct run *run, struct problem *problem) {
    checkpoint_gather_news(run);
    if (run->failed || run->news.ended) /* it is about to leave anyway */
        return false;
    enum transaction_kind kind = run->is_remote ? TRANSACTION_DURABLE : TRANSACTION_REDOABLE;
    if (!is_untouched(run) && !checkpoint_save(run, JOB_QUEUED, kind, problem))
        return false;
    run_close(run, EXECUTOR_PAUSED);
    return true;
}

/* False if the entry stays out. */
static bool admit(const struct window *window, struct queue_entry entry) {
    if (run_find(window->jobs, entry.number))
        return true;
    struct problem problem;
    struct run *weakest = weakest_if_full(window);
    if (weakest && entry.number != window->oldest && !displaces(window, entry, weakest))
        return false;
    if (weakest && !send_back(weakest, &problem))
        return false;
    struct run *run = run_open(window->jobs, entry.number, &problem);
    if (run)
        run_step(run, clock_seconds());
    return run != NULL;
}

static void fill(struct window *window) {
    struct store *store = window->jobs->store;
    struct queue_entry entries[SLURM_WINDOW];
    struct problem problem;
    size_t count = 1;
    if (!queue_peek(store, window->executor, window->owner, QUEUE_OLDEST, entries, &count,
                    &problem) ||
        count == 0)
        return;
    window->oldest = entries[0].number;
    admit(window, entries[0]);

    count = (size_t)window->size;
    enum queue_order order = window->executor == SPEC_SLURM ? QUEUE_OLDEST : QUEUE_LEAST_SERVED;
    if (queue_peek(store, window->executor, window->owner, order, entries, &count, &problem))
        for (size_t i = 0; i < count && admit(window, entries[i]); i++)
            continue;
}

static void fill_all(struct jobs *jobs, enum spec_executor executor, int size) {
    struct window window = {.jobs = jobs, .executor = executor, .size = size};
    char last[JOB_OWNER_SIZE];
    struct problem problem;
    bool found;
    for (const char *after = NULL;
         queue_next_owner(jobs->store, executor, after, window.owner, &found, &problem) && found;
         after = memcpy(last, window.owner, sizeof last))
        fill(&window);
}

/* Whatever fails here is simply tried again: this runs every second while there is a queue. */
void admit_jobs(struct jobs *jobs) {
    jobs->queue_changed = false;
    jobs->admitted_at = clock_seconds();
    fill_all(jobs, SPEC_LOCAL, LOCAL_WINDOW);
    if (jobs->options.slurm)
        fill_all(jobs, SPEC_SLURM, SLURM_WINDOW);
}
