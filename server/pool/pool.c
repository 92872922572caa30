/* The pool and its tasks: opening, adding, removing, closing. See pool.h for the guarantees and
 * internal.h for the locking. */
#include <stdlib.h>
#include <string.h>

#include "pool/internal.h"

/* Workers keep their state on the heap, and small stacks matter under a cap on address space. */
#define STACK_BYTES ((size_t)1 << 20)

static bool start_threads(struct pool *pool) {
    const uv_thread_options_t options = {UV_THREAD_HAS_STACK_SIZE, STACK_BYTES};
    for (; pool->thread_count < pool->options.threads; pool->thread_count++) {
        struct pool_thread *self = &pool->threads[pool->thread_count];
        *self = (struct pool_thread){.pool = pool, .index = pool->thread_count};
        if (uv_thread_create_ex(&self->thread, &options, thread_main, self) != 0)
            return false;
    }
    return true;
}

struct pool *pool_open(const struct pool_options *options) {
    struct pool *pool =
        calloc(1, sizeof *pool + (size_t)options->threads * sizeof(struct pool_thread));
    if (!pool)
        return NULL;
    pool->options = *options;
    if (uv_mutex_init(&pool->lock) != 0)
        goto free_pool;
    if (uv_cond_init(&pool->wake) != 0)
        goto destroy_lock;
    if (start_threads(pool))
        return pool;
    pool_close(pool);
    return NULL;

destroy_lock:
    uv_mutex_destroy(&pool->lock);
free_pool:
    free(pool);
    return NULL;
}

void pool_close(struct pool *pool) {
    pool_lock(pool);
    for (struct owner *owner = pool->owners; owner; owner = owner->next)
        for (struct pool_task *task = owner->tasks; task; task = task->next)
            task->removed = true;
    pool->closing = true;
    uv_cond_broadcast(&pool->wake);
    pool_unlock(pool);

    /* The threads clear everything away before they end. */
    for (int i = 0; i < pool->thread_count; i++)
        uv_thread_join(&pool->threads[i].thread);
    uv_cond_destroy(&pool->wake);
    uv_mutex_destroy(&pool->lock);
    free(pool);
}

static struct owner *find_or_add_owner(struct pool *pool, const char *name) {
    for (struct owner *owner = pool->owners; owner; owner = owner->next)
        if (!strcmp(owner->name, name))
            return owner;

    size_t size = strlen(name) + 1;
    struct owner *owner = malloc(sizeof *owner + size);
    if (!owner)
        return NULL;
    *owner = (struct owner){.next = pool->owners, .served = pool->served};
    memcpy(owner->name, name, size);
    pool->owners = owner;
    return owner;
}

/* Near its limit a worker merely runs fewer walks side by side, so that limit is modest. A sample
 * needs its memory whole, so there are only as many workers as fit. slot_fail raises either limit
 * if a single unit needs more. */
static void share_memory(const struct pool *pool, struct pool_task *task) {
    const pw_plan *plan = &task->work.plan;
    size_t budget = pool->options.memory;
    if (task->is_shared) {
        size_t image = pw_medium_held(plan->model.medium);
        task->most_slots = 1;
        task->memory_limit = image < budget ? budget - image : 1;
        return;
    }
    size_t usual = pw_plan_worker_memory(plan, plan->walk_time);
    if (plan->method == PW_WALK) {
        size_t share = budget / (size_t)task->most_slots;
        task->memory_limit = usual < share ? usual : share;
        return;
    }
    while (task->most_slots > 1 && usual > budget / (size_t)task->most_slots)
        task->most_slots--;
    task->memory_limit = budget / (size_t)task->most_slots;
    task->least_memory = usual;
}

struct pool_task *pool_add(struct pool *pool, const struct pool_work *work) {
    struct pool_task *task = malloc(sizeof *task);
    if (!task)
        return NULL;
    *task = (struct pool_task){
        .work = *work,
        .news.cpu_seconds = work->cpu_seconds,
        .is_shared = pw_plan_solves_image(&work->plan),
        .most_slots = pool->options.threads,
        .stage = work->source->stage(work->state),
    };
    share_memory(pool, task);

    pool_lock(pool);
    struct owner *owner = find_or_add_owner(pool, work->owner);
    if (owner) {
        task->owner = owner;
        task->work.owner = owner->name;
        task->next = owner->tasks;
        owner->tasks = task;
        if (work->source->done(work->state))
            task_end(pool, task, PW_OK);
        task_announce_change(pool);
    }
    pool_unlock(pool);
    if (owner)
        return task;
    free(task);
    return NULL;
}

void pool_remove(struct pool *pool, struct pool_task *task) {
    pool_lock(pool);
    task->removed = true;
    task_announce_change(pool);
    pool_unlock(pool);
}

struct pool_news pool_task_news(const struct pool_task *task) {
    struct pool_news news = task->news;
    for (const struct slot *slot = task->slots; slot; slot = slot->next)
        news.memory += slot->memory;
    return news;
}

bool pool_reserve(struct pool *pool, size_t bytes) {
    size_t reserved = atomic_load(&pool->reserved);
    do {
        if (bytes > pool->options.memory - reserved)
            return false;
    } while (!atomic_compare_exchange_weak(&pool->reserved, &reserved, reserved + bytes));
    return true;
}

void pool_unreserve(struct pool *pool, size_t bytes) {
    atomic_fetch_sub(&pool->reserved, bytes);
}

struct pool_load pool_load(struct pool *pool) {
    pool_lock(pool);
    struct pool_load load = {pool->busy, pool->memory + atomic_load(&pool->reserved)};
    pool_unlock(pool);
    return load;
}
