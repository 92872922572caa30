/* Seats: how a task's work is cut into chunks for its walkers, and how those share the memory.
 * Runs on the walking threads; see crew.h for the locking.
 *
 * A chunk that a seat holds either comes back as a part or is returned to the source, unless the
 * task or the chunk's stage is over.
 */
#include <math.h>
#include <stdlib.h>

#include "jobs/crew.h"

/* Long beside the 0.1 ms that a part costs, and short enough to keep progress smooth. */
#define CHUNK_SECONDS 0.03

/* Before any unit has finished: a cautious cost per unit of walk time, and the largest chunk. */
#define GUESSED_SECONDS_PER_TIME 1e-7
#define GUESSED_MOST_UNITS 64

/* Dropping a walker smaller than this would lose work and gain nothing. */
#define LARGE_WALKER_BYTES ((size_t)8 << 20)
#define HOLD_SECONDS 10.0

static uint64_t available(const struct pool_task *task) {
    return task->work.source->available(task->work.state);
}

/* The free seat that has waited longest among those with something to do. Taking them in turn
 * keeps the ledger's gaps short, even while the task has fewer threads than seats. */
static struct seat *longest_waiting(const struct pool_task *task) {
    struct seat *best = NULL;
    for (struct seat *seat = task->seats; seat; seat = seat->next)
        if (!seat->occupied && !seat->doomed && (!best || seat->last_turn < best->last_turn) &&
            (seat->units > 0 || available(task) > 0))
            best = seat;
    return best;
}

static bool may_add_seat(const struct pool_task *task, double now) {
    return task->seat_count < task->most_seats && now >= task->held_until && available(task) > 0;
}

bool seat_is_on_offer(const struct pool_task *task, double now) {
    return task_is_live(task) && (may_add_seat(task, now) || longest_waiting(task));
}

struct seat *seat_take(struct pool *pool, struct pool_task *task, double now) {
    struct seat *seat = longest_waiting(task);
    pool->turns++;
    if (!seat || (seat->units > 0 && may_add_seat(task, now))) {
        seat = malloc(sizeof *seat);
        if (!seat)
            return NULL;
        *seat = (struct seat){.next = task->seats,
                              .task = task,
                              .memory_limit = task->memory_limit,
                              .first_turn = pool->turns};
        task->seats = seat;
        task->seat_count++;
    }
    seat->occupied = true;
    seat->last_turn = pool->turns;
    return seat;
}

static uint64_t chunk_size(const struct pool_task *task) {
    const pw_plan *plan = &task->work.plan;
    double units = 1;
    if (task->walked > 0) /* at most doubling, since the first units to finish are the quickest */
        units = (double)task->walked * fmin(1, CHUNK_SECONDS / task->seconds);
    else if (plan->walk_time != PW_AUTO && !plan->model.medium)
        units =
            fmin(GUESSED_MOST_UNITS, CHUNK_SECONDS / (GUESSED_SECONDS_PER_TIME * plan->walk_time));
    return units > 1 ? (uint64_t)units : 1;
}

/* How many more units a seat may take: its even share of all that is left, so that near the end
 * no walker hoards what another thread could be walking. */
static uint64_t allowance(const struct seat *seat) {
    const struct pool_task *task = seat->task;
    uint64_t left = available(task);
    if (left > UINT64_MAX / 2)
        return left;
    for (const struct seat *other = task->seats; other; other = other->next)
        left += other->units;
    uint64_t seats = (uint64_t)task->most_seats;
    uint64_t share = (left + seats - 1) / seats;
    return share > seat->units ? share - seat->units : 0;
}

static bool make_room_for_chunk(struct seat *seat) {
    if (seat->chunk_count < seat->chunk_capacity)
        return true;
    size_t capacity = seat->chunk_capacity ? 2 * seat->chunk_capacity : 16;
    pw_chunk *chunks = realloc(seat->chunks, capacity * sizeof *chunks);
    if (!chunks)
        return false;
    seat->chunks = chunks;
    seat->chunk_capacity = capacity;
    return true;
}

pw_status seat_feed(struct seat *seat, bool *sated) {
    const struct pool_work *work = &seat->task->work;
    while (!(*sated = pw_walker_appetite(seat->walker) == 0)) {
        if (!make_room_for_chunk(seat))
            return PW_NO_MEMORY;
        uint64_t size = chunk_size(seat->task);
        uint64_t allowed = allowance(seat);
        pw_chunk chunk;
        if (allowed == 0 ||
            !work->source->next(work->state, size < allowed ? size : allowed, &chunk))
            break;
        seat->chunks[seat->chunk_count++] = chunk;
        seat->units += chunk.count;
        pw_status status = pw_walker_feed(seat->walker, chunk);
        if (status != PW_OK)
            return status;
    }
    return PW_OK;
}

static void forget_chunk(struct seat *seat, pw_chunk chunk) {
    for (size_t i = 0; i < seat->chunk_count; i++) {
        if (seat->chunks[i].first == chunk.first) {
            seat->chunks[i] = seat->chunks[--seat->chunk_count];
            seat->units -= chunk.count;
            return;
        }
    }
}

/* A new stage has another walk time: the old speed says nothing, and the old walks are useless. */
static void begin_stage(struct pool_task *task, uint32_t stage) {
    task->stage = stage;
    task->seconds = 0;
    task->walked = 0;
    for (struct seat *seat = task->seats; seat; seat = seat->next) {
        seat->doomed = true;
        seat->chunk_count = 0;
        seat->units = 0;
    }
}

pw_status seat_collect(struct pool *pool, struct seat *seat) {
    struct pool_task *task = seat->task;
    const struct pool_work *work = &task->work;
    pw_part *part;
    while (task_is_live(task) && !seat->doomed && (part = pw_walker_take(seat->walker))) {
        pw_chunk chunk = pw_part_chunk(part);
        forget_chunk(seat, chunk);
        task->walked += chunk.count;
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

/* The large walker to drop: the youngest of the task that has the most of them, so that the least
 * work is lost and the oldest always gets through. NULL if one is on its way out already, or if
 * there is only one. */
static struct seat *choose_victim(const struct pool *pool) {
    struct seat *victim = NULL;
    int most = 0;
    int total = 0;
    for (const struct owner *owner = pool->owners; owner; owner = owner->next) {
        for (const struct pool_task *task = owner->tasks; task; task = task->next) {
            struct seat *youngest = NULL;
            int count = 0;
            for (struct seat *seat = task->seats; seat; seat = seat->next) {
                if (seat->memory < LARGE_WALKER_BYTES)
                    continue;
                if (seat->doomed || !task_is_live(task))
                    return NULL;
                youngest = youngest ? youngest : seat; /* the list has the newest first */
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

void seat_weigh(struct pool *pool, struct seat *seat, double now) {
    pool->memory -= seat->memory;
    seat->memory = pw_walker_memory(seat->walker);
    pool->memory += seat->memory;
    if (pool->memory + atomic_load(&pool->reserved) <= pool->options.memory)
        return;

    struct seat *victim = choose_victim(pool);
    if (victim) {
        victim->doomed = true;
        victim->task->held_until = now + HOLD_SECONDS;
        pool->upheaval++;
    }
}

void seat_fail(struct pool *pool, struct seat *seat, pw_status failure) {
    struct pool_task *task = seat->task;
    if (seat->doomed)
        return;
    seat->doomed = true;

    /* Try again with all that one walker can address, which is twice the engine's default, on as
     * many threads as the budget allows. */
    size_t budget = pool->options.memory;
    size_t enough = 2 * pw_walker_options_default().memory_limit;
    enough = enough < budget ? enough : budget;
    if (failure != PW_MEMORY_LIMIT || seat->memory_limit >= enough) {
        task_end(pool, task, failure);
        return;
    }
    task->memory_limit = enough;
    if (budget / enough < (size_t)task->most_seats)
        task->most_seats = (int)(budget / enough);
}

static struct seat *find_spent_seat(const struct pool *pool) {
    for (const struct owner *owner = pool->owners; owner; owner = owner->next)
        for (const struct pool_task *task = owner->tasks; task; task = task->next)
            for (struct seat *seat = task->seats; seat; seat = seat->next)
                if (!seat->occupied && (seat->doomed || !task_is_live(task)))
                    return seat;
    return NULL;
}

bool seat_reap(struct pool *pool) {
    struct seat *seat = find_spent_seat(pool);
    if (!seat)
        return false;
    struct pool_task *task = seat->task;
    for (size_t i = 0; i < seat->chunk_count && task_is_live(task); i++) {
        pw_status status = task->work.source->take_back(task->work.state, seat->chunks[i]);
        if (status != PW_OK)
            task_end(pool, task, status);
    }
    seat->chunk_count = 0;
    seat->units = 0;

    /* It stays on its task meanwhile, which keeps the task and its medium alive. */
    seat->occupied = true;
    pool_unlock(pool);
    pw_walker_free(seat->walker);
    pool_lock(pool);

    struct seat **link = &task->seats;
    while (*link != seat)
        link = &(*link)->next;
    *link = seat->next;
    task->seat_count--;
    pool->memory -= seat->memory;
    free(seat->chunks);
    free(seat);
    uv_cond_broadcast(&pool->wake);
    return true;
}
