/* The end of a task, and the lock under which it comes; see internal.h. */
#include <stdlib.h>

#include "pool/internal.h"

void pool_lock(struct pool *pool) {
    uv_mutex_lock(&pool->lock);
}

void pool_unlock(struct pool *pool) {
    uv_mutex_unlock(&pool->lock);
}

void task_announce_change(struct pool *pool) {
    pool->task_changes++;
    uv_cond_broadcast(&pool->wake);
}

bool task_is_live(const struct pool_task *task) {
    return !task->removed && !task->news.ended;
}

void task_end(struct pool *pool, struct pool_task *task, pw_status failure) {
    if (!task_is_live(task))
        return;
    task->news.ended = true;
    task->news.failure = failure;
    task_announce_change(pool);
    pool->options.ended(pool->options.context);
}

/* Unlinks a task that is ready to go, and its owner if that was the last. */
static struct pool_task *unlink_spent_task(struct pool *pool) {
    for (struct owner **owners = &pool->owners; *owners; owners = &(*owners)->next) {
        struct owner *owner = *owners;
        for (struct pool_task **link = &owner->tasks; *link; link = &(*link)->next) {
            struct pool_task *task = *link;
            if (!task->removed || task->slots)
                continue;
            *link = task->next;
            if (!owner->tasks) {
                *owners = owner->next;
                free(owner);
            }
            return task;
        }
    }
    return NULL;
}

bool task_reap(struct pool *pool) {
    struct pool_task *task = unlink_spent_task(pool);
    if (!task)
        return false;
    pool_unlock(pool);
    if (task->work.release)
        task->work.release(task->work.held);
    free(task);
    pool_lock(pool);
    return true;
}
