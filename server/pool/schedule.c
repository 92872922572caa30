/* Whose turn it is. Runs on the pool threads, with the pool's lock held.
 *
 * Owners get equal time. An owner's time goes to the tasks of the highest priority that can use
 * it. Half of that goes to the oldest, so that a queue always moves, and half to the least served,
 * so that a short job never waits for a long one.
 */
#include <math.h>

#include "pool/internal.h"

/* Level 0 lasts for this much work on every thread. */
#define FIRST_LEVEL_SECONDS 1.5

int pool_service_level(int threads, double cpu_seconds) {
    return ilogb(1 + cpu_seconds / (FIRST_LEVEL_SECONDS * threads));
}

static bool is_needier(const struct pool *pool, const struct pool_task *a,
                       const struct pool_task *b) {
    /* Most jobs end within level 0, and they end soonest one at a time. The newest goes first,
     * since the oldest are served from the other half. */
    int threads = pool->options.threads;
    if (pool_service_level(threads, fmax(a->news.cpu_seconds, b->news.cpu_seconds)) == 0)
        return a->work.number > b->work.number;
    return a->news.cpu_seconds < b->news.cpu_seconds;
}

/* Whether no live task of the same owner and priority came before this one. */
static bool is_oldest(const struct pool_task *task) {
    for (const struct pool_task *other = task->owner->tasks; other; other = other->next)
        if (task_is_live(other) && other->work.priority == task->work.priority &&
            other->work.number < task->work.number)
            return false;
    return true;
}

static bool comes_before(const struct pool *pool, const struct pool_task *a,
                         const struct pool_task *b) {
    if (a->work.priority != b->work.priority)
        return a->work.priority > b->work.priority;
    bool oldest_is_due = a->owner->lead <= 0;
    if (is_oldest(a))
        return oldest_is_due;
    if (is_oldest(b))
        return !oldest_is_due;
    return is_needier(pool, a, b);
}

static struct pool_task *pick_for_owner(const struct pool *pool, const struct owner *owner,
                                        double now) {
    struct pool_task *best = NULL;
    for (struct pool_task *task = owner->tasks; task; task = task->next)
        if (slot_is_available(task, now) && (!best || comes_before(pool, task, best)))
            best = task;
    return best;
}

struct pool_task *schedule_pick(struct pool *pool, double now) {
    /* Time that an owner could not use is not saved up, beyond one round of turns. */
    double least = pool->served - POOL_TURN_SECONDS * pool->options.threads;
    struct pool_task *best = NULL;
    for (struct owner *owner = pool->owners; owner; owner = owner->next) {
        owner->served = fmax(owner->served, least);
        if (best && best->owner->served <= owner->served)
            continue;
        struct pool_task *task = pick_for_owner(pool, owner, now);
        if (task)
            best = task;
    }
    if (best)
        pool->served = fmax(pool->served, best->owner->served);
    return best;
}

void schedule_charge(const struct pool *pool, struct pool_task *task, double seconds) {
    struct owner *owner = task->owner;
    double most = POOL_TURN_SECONDS * pool->options.threads;
    owner->served += seconds;
    owner->lead = fmax(-most, fmin(most, owner->lead + (is_oldest(task) ? seconds : -seconds)));
}
