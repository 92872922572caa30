/* A pool of its own for one piece of work, watched from the calling thread; see batch.h. */
#include "pool/batch.h"

#include <uv.h>

#include "pool/machine.h"
#include "pool/pool.h"
#include "pool/range_source.h"

#define TICK_NANOSECONDS UINT64_C(100000000)

struct batch {
    const struct batch_options *options;
    struct pool *pool;
    uv_mutex_t lock;
    uv_cond_t wake;
    bool ended;

    /* Called without the pool's lock: ten times a second, and once after the task is removed. */
    pw_status (*tick)(struct batch *batch);
    void *context;
};

static void on_ended(void *context) {
    struct batch *batch = context;
    uv_mutex_lock(&batch->lock);
    batch->ended = true;
    uv_cond_signal(&batch->wake);
    uv_mutex_unlock(&batch->lock);
}

static pw_status watch(struct batch *batch, const struct pool_task *task) {
    const struct batch_options *options = batch->options;
    for (;;) {
        uv_mutex_lock(&batch->lock);
        if (!batch->ended)
            uv_cond_timedwait(&batch->wake, &batch->lock, TICK_NANOSECONDS);
        uv_mutex_unlock(&batch->lock);

        pool_lock(batch->pool);
        struct pool_news news = pool_task_news(task);
        pool_unlock(batch->pool);
        if (options->cpu_seconds)
            *options->cpu_seconds = news.cpu_seconds;
        if (news.ended)
            return news.failure;
        if (options->stop && atomic_load(options->stop))
            return PW_STOPPED;
        pw_status status = batch->tick(batch);
        if (status != PW_OK)
            return status;
    }
}

static pw_status run_on_pool(struct batch *batch, const struct pool_work *work) {
    const struct batch_options *options = batch->options;
    machine_tune_allocator();
    batch->pool = pool_open(&(struct pool_options){
        .threads = options->threads > 0 ? options->threads : machine_threads(),
        .cpu = options->cpu,
        .memory = options->memory > 0 ? options->memory : machine_memory_budget(),
        .ended = on_ended,
        .context = batch,
    });
    if (!batch->pool)
        return PW_NO_MEMORY;

    pw_status status = PW_NO_MEMORY;
    struct pool_task *task = pool_add(batch->pool, work);
    if (task) {
        status = watch(batch, task);
        pool_remove(batch->pool, task);
        pw_status last = batch->tick(batch);
        status = status == PW_OK ? last : status;
    }
    pool_close(batch->pool);
    return status;
}

static pw_status run(struct batch *batch, const pw_plan *plan, const struct pool_source *source,
                     void *state) {
    pw_status status = PW_NO_MEMORY;
    if (uv_mutex_init(&batch->lock) != 0)
        return status;
    if (uv_cond_init(&batch->wake) == 0) {
        struct pool_work work = {.plan = *plan,
                                 .source = source,
                                 .state = state,
                                 .fields = batch->options->fields,
                                 .owner = ""};
        status = run_on_pool(batch, &work);
        uv_cond_destroy(&batch->wake);
    }
    uv_mutex_destroy(&batch->lock);
    return status;
}

/* ---- A whole job ---------------------------------------------------------------------------- */

struct whole {
    pw_job *ledger;
    batch_tick tick;
    void *context;
};

static pw_status tick_whole(struct batch *batch) {
    const struct whole *whole = batch->context;
    if (whole->tick) {
        pool_lock(batch->pool);
        whole->tick(whole->context, whole->ledger);
        pool_unlock(batch->pool);
    }
    if (batch->options->after_tick)
        batch->options->after_tick(whole->context);
    return PW_OK;
}

pw_status batch_run_job(const pw_plan *plan, pw_job *ledger, const struct batch_options *options,
                        batch_tick tick, void *context) {
    struct whole whole = {ledger, tick, context};
    struct batch batch = {.options = options, .tick = tick_whole, .context = &whole};
    return run(&batch, plan, &pool_ledger_source, ledger);
}

/* ---- A range of units ----------------------------------------------------------------------- */

struct range_batch {
    struct range_source *range;
    batch_sink sink;
    void *context;
    pw_status status; /* once the sink has failed, it is not called again */
};

static pw_status tick_range(struct batch *batch) {
    struct range_batch *state = batch->context;
    while (state->status == PW_OK) {
        pool_lock(batch->pool);
        pw_part *part = range_source_take(state->range);
        pool_unlock(batch->pool);
        if (!part)
            break;
        state->status = state->sink(state->context, part);
    }
    return state->status;
}

pw_status batch_run_range(const pw_plan *plan, pw_chunk range, const struct batch_options *options,
                          batch_sink sink, void *context) {
    struct range_batch state = {range_source_new(plan, range), sink, context, PW_OK};
    if (!state.range)
        return PW_NO_MEMORY;
    struct batch batch = {.options = options, .tick = tick_range, .context = &state};
    pw_status status = run(&batch, plan, &pool_range_source, state.range);
    range_source_free(state.range);
    return status;
}
