/* Worker slots: how a task's work is cut into chunks for its workers, and how those share the
 * memory. Runs on the pool threads; see internal.h for the locking.
 *
 * A chunk that a slot holds either comes back as a part or is returned to the source, unless the
 * task or the chunk's stage is over.
 */
#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "pool/internal.h"

/* Long beside the 0.1 ms that a part costs, and short enough to keep progress smooth. */
#define CHUNK_SECONDS 0.03

/* The largest chunk before any unit has finished. */
#define GUESSED_MOST_UNITS 64

/* Dropping a worker smaller than this would lose work and gain nothing. */
#define LARGE_WORKER_BYTES ((size_t)8 << 20)
#define HOLD_SECONDS 10.0

static uint64_t available(const struct pool_task *task) {
    return task->work.source->available(task->work.state);
}

static bool has_room(const struct slot *slot, double now) {
    return slot->occupants == 0 ||
           (slot->task->is_shared && slot->worker && now >= slot->crowded_until);
}

/* The slot with room that has waited longest among those with something to do. Taking them in turn
 * keeps the ledger's gaps short, even while the task has fewer threads than slots. */
static struct slot *longest_waiting(const struct pool_task *task, double now) {
    struct slot *best = NULL;
    for (struct slot *slot = task->slots; slot; slot = slot->next)
        if (has_room(slot, now) && !slot->discarded &&
            (!best || slot->last_turn < best->last_turn) &&
            (slot->units > 0 || available(task) > 0))
            best = slot;
    return best;
}

static bool may_add_slot(const struct pool_task *task, double now) {
    return task->slot_count < task->most_slots && now >= task->held_until && available(task) > 0;
}

bool slot_is_available(const struct pool_task *task, double now) {
    return task_is_live(task) && (may_add_slot(task, now) || longest_waiting(task, now));
}

struct slot *slot_take(struct pool *pool, struct pool_task *task, double now) {
    struct slot *slot = longest_waiting(task, now);
    pool->turns++;
    if (!slot || (slot->units > 0 && may_add_slot(task, now))) {
        slot = malloc(sizeof *slot);
        if (!slot)
            return NULL;
        *slot = (struct slot){.next = task->slots,
                              .task = task,
                              .memory_limit = task->memory_limit,
                              .first_turn = pool->turns};
        task->slots = slot;
        task->slot_count++;
        slot_update_memory(pool, slot, now);
    }
    slot->occupants++;
    slot->last_turn = pool->turns;
    return slot;
}

static uint64_t chunk_size(const struct pool_task *task) {
    const pw_plan *plan = &task->work.plan;
    double units = 1;
    if (task->finished > 0) /* at most doubling, since the first units to finish are the quickest */
        units = (double)task->finished * fmin(1, CHUNK_SECONDS / task->seconds);
    else if (plan->method == PW_SOLVE || plan->walk_time != PW_AUTO)
        units =
            fmin(GUESSED_MOST_UNITS, CHUNK_SECONDS / pw_plan_unit_seconds(plan, plan->walk_time));
    return units > 1 ? (uint64_t)units : 1;
}

/* How many more units a slot may take: its even share of all that is left, so that near the end
 * no worker hoards what another thread could be computing. */
static uint64_t allowance(const struct slot *slot) {
    const struct pool_task *task = slot->task;
    uint64_t left = available(task);
    if (left > UINT64_MAX / 2)
        return left;
    for (const struct slot *other = task->slots; other; other = other->next)
        left += other->units;
    uint64_t slots = (uint64_t)task->most_slots;
    uint64_t share = (left + slots - 1) / slots;
    return share > slot->units ? share - slot->units : 0;
}

pw_status slot_feed(struct slot *slot, bool *full) {
    const struct pool_work *work = &slot->task->work;
    while (!(*full = pw_worker_appetite(slot->worker) == 0)) {
        pw_chunk *chunks =
            array_with_room(slot->chunks, slot->chunk_count, &slot->chunk_capacity, sizeof *chunks);
        if (!chunks)
            return PW_NO_MEMORY;
        slot->chunks = chunks;
        uint64_t size = chunk_size(slot->task);
        uint64_t allowed = allowance(slot);
        pw_chunk chunk;
        if (allowed == 0 ||
            !work->source->next(work->state, size < allowed ? size : allowed, &chunk))
            break;
        slot->chunks[slot->chunk_count++] = chunk;
        slot->units += chunk.count;
        pw_status status = pw_worker_feed(slot->worker, chunk);
        if (status != PW_OK)
            return status;
    }
    return PW_OK;
}

static void forget_chunk(struct slot *slot, pw_chunk chunk) {
    for (size_t i = 0; i < slot->chunk_count; i++) {
        if (slot->chunks[i].first == chunk.first && slot->chunks[i].count == chunk.count) {
            slot->chunks[i] = slot->chunks[--slot->chunk_count];
            slot->units -= chunk.count;
            return;
        }
    }
}

/* A new stage has another walk time: the old speed says nothing, and the old units are useless. */
static void begin_stage(struct pool_task *task, uint32_t stage) {
    task->stage = stage;
    task->seconds = 0;
    task->finished = 0;
    for (struct slot *slot = task->slots; slot; slot = slot->next) {
        slot->discarded = true;
        slot->chunk_count = 0;
        slot->units = 0;
    }
}

pw_status slot_collect(struct pool *pool, struct slot *slot) {
    struct pool_task *task = slot->task;
    const struct pool_work *work = &task->work;
    pw_part *part;
    while (task_is_live(task) && !slot->discarded && (part = pw_worker_take(slot->worker))) {
        pw_chunk chunk = pw_part_chunk(part);
        forget_chunk(slot, chunk);
        task->finished += chunk.count;
        task->news.parts++;
        pw_status status = work->source->accept(work->state, part);
        if (status != PW_OK)
            return status;

        uint32_t stage = work->source->stage(work->state);
        if (work->source->done(work->state))
            task_end(pool, task, PW_OK);
        else if (stage != task->stage)
            begin_stage(task, stage);
    }
    return PW_OK;
}

/* The large worker to drop: the youngest of the task that has the most of them, so that the least
 * work is lost and the oldest always gets through. NULL if one is on its way out already, or if
 * there is only one. */
static struct slot *choose_victim(const struct pool *pool) {
    struct slot *victim = NULL;
    int most = 0;
    int total = 0;
    for (const struct owner *owner = pool->owners; owner; owner = owner->next) {
        for (const struct pool_task *task = owner->tasks; task; task = task->next) {
            struct slot *youngest = NULL;
            int count = 0;
            for (struct slot *slot = task->slots; slot; slot = slot->next) {
                if (slot->memory < LARGE_WORKER_BYTES)
                    continue;
                if (slot->discarded || !task_is_live(task))
                    return NULL;
                youngest = youngest ? youngest : slot; /* the list has the newest first */
                count++;
            }
            total += count;
            if (youngest && (!victim || count > most ||
                             (count == most && youngest->first_turn > victim->first_turn))) {
                victim = youngest;
                most = count;
            }
        }
    }
    return total > 1 ? victim : NULL;
}

void slot_update_memory(struct pool *pool, struct slot *slot, double now) {
    size_t held = slot->worker ? pw_worker_memory(slot->worker) : 0;
    size_t reserved = slot->task->work.reserved_memory;
    held = held > reserved ? held - reserved : 0;
    pool->memory -= slot->memory;
    slot->memory = held > slot->task->least_memory ? held : slot->task->least_memory;
    pool->memory += slot->memory;
    if (pool->memory + atomic_load(&pool->reserved) <= pool->options.memory)
        return;

    struct slot *victim = choose_victim(pool);
    if (victim) {
        victim->discarded = true;
        victim->task->held_until = now + HOLD_SECONDS;
        pool->task_changes++;
    }
}

void slot_fail(struct pool *pool, struct slot *slot, pw_status failure) {
    struct pool_task *task = slot->task;
    if (slot->discarded)
        return;
    slot->discarded = true;

    /* Try again with all that one worker can use, on as many threads as the budget allows. Walks
     * can address twice the engine's default. */
    size_t budget = pool->options.memory;
    size_t enough = 2 * pw_worker_options_default().memory_limit;
    if (enough > budget || task->work.plan.method == PW_SOLVE)
        enough = budget;
    if (failure != PW_MEMORY_LIMIT || slot->memory_limit >= enough) {
        task_end(pool, task, failure);
        return;
    }
    task->memory_limit = enough;
    if (budget / enough < (size_t)task->most_slots)
        task->most_slots = (int)(budget / enough);
}

static struct slot *find_spent_slot(const struct pool *pool) {
    for (const struct owner *owner = pool->owners; owner; owner = owner->next)
        for (const struct pool_task *task = owner->tasks; task; task = task->next)
            for (struct slot *slot = task->slots; slot; slot = slot->next)
                if (slot->occupants == 0 && (slot->discarded || !task_is_live(task)))
                    return slot;
    return NULL;
}

bool slot_reap(struct pool *pool) {
    struct slot *slot = find_spent_slot(pool);
    if (!slot)
        return false;
    struct pool_task *task = slot->task;
    for (size_t i = 0; i < slot->chunk_count && task_is_live(task); i++) {
        pw_status status = task->work.source->take_back(task->work.state, slot->chunks[i]);
        if (status != PW_OK)
            task_end(pool, task, status);
    }
    slot->chunk_count = 0;
    slot->units = 0;

    /* It stays on its task meanwhile, which keeps the task and its medium alive. */
    slot->occupants = 1;
    slot->discarded = true;
    pool_unlock(pool);
    pw_worker_free(slot->worker);
    pool_lock(pool);

    struct slot **link = &task->slots;
    while (*link != slot)
        link = &(*link)->next;
    *link = slot->next;
    task->slot_count--;
    pool->memory -= slot->memory;
    free(slot->chunks);
    free(slot);
    uv_cond_broadcast(&pool->wake);
    return true;
}
