/* A worker joins a queue of chunks to the kernel for their stage's walk time. One that solves
 * an image has neither, and passes every call on to an axis worker. */
#include "job/worker.h"

#include <stdlib.h>

#include "job/method.h"
#include "model/rows.h"
#include "solve/image/axis_worker.h"
#include "work/part.h"

struct pw_worker {
    pw_plan plan;
    pw_cpu cpu;
    struct queue queue;
    struct task task;
    struct kernel *kernel; /* NULL until the first chunk tells the walk time */
    pw_chunk latest;
    struct axis_worker *axes;
};

pw_worker_options pw_worker_options_default(void) {
    return (pw_worker_options){.cpu = PW_CPU_BEST, .memory_limit = (size_t)1 << 30};
}

pw_status pw_worker_new(const pw_plan *plan, const pw_worker_options *options, pw_worker **worker) {
    pw_worker_options chosen = options ? *options : pw_worker_options_default();
    if (!pw_plan_check(plan, NULL) || !pw_cpu_supported(chosen.cpu))
        return PW_INVALID;
    pw_worker *made = calloc(1, sizeof *made);
    if (!made)
        return PW_NO_MEMORY;
    made->plan = *plan;
    made->cpu = chosen.cpu;
    made->queue.plan = &made->plan;
    made->task = (struct task){
        .plan = &made->plan, .memory_limit = chosen.memory_limit, .queue = &made->queue};
    if (pw_plan_solves_image(plan)) {
        made->axes = pw_axis_worker_new(&made->plan, &chosen);
        if (!made->axes) {
            free(made);
            return PW_NO_MEMORY;
        }
    }
    *worker = made;
    return PW_OK;
}

void pw_worker_stand_for(pw_worker *worker, double walk_time) {
    worker->task.stands_for = walk_time;
}

static void drop_unfinished(pw_worker *worker) {
    if (worker->kernel)
        worker->kernel->destroy(worker->kernel);
    worker->kernel = NULL;
    pw_queue_drop(&worker->queue);
}

void pw_worker_free(pw_worker *worker) {
    if (!worker)
        return;
    drop_unfinished(worker);
    for (pw_part *part; (part = pw_queue_take(&worker->queue));)
        pw_part_free(part);
    pw_axis_worker_free(worker->axes);
    free(worker);
}

pw_status pw_worker_feed(pw_worker *worker, pw_chunk chunk) {
    if (!pw_chunk_fits(&worker->plan, chunk))
        return PW_INVALID;
    if (worker->axes)
        return pw_axis_worker_feed(worker->axes, chunk);
    if (chunk.stage != worker->latest.stage || chunk.walk_time != worker->latest.walk_time)
        drop_unfinished(worker);
    worker->latest = chunk;
    if (!worker->kernel) {
        worker->task.rows = pw_plan_rows(&worker->plan, chunk.walk_time);
        worker->kernel = pw_method_of(&worker->plan)->new_kernel(&worker->task, worker->cpu);
    }
    return worker->kernel ? pw_queue_add(&worker->queue, chunk) : PW_NO_MEMORY;
}

uint64_t pw_worker_appetite(const pw_worker *worker) {
    if (worker->axes)
        return pw_axis_worker_idle(worker->axes);
    uint64_t lanes = worker->kernel ? (uint64_t)worker->kernel->free_lanes : 1;
    uint64_t waiting = queue_waiting(&worker->queue);
    return lanes > waiting ? lanes - waiting : 0;
}

pw_status pw_worker_run(pw_worker *worker, uint64_t effort) {
    if (worker->axes)
        return pw_axis_worker_run(worker->axes, effort);
    return pw_worker_idle(worker) ? PW_OK : worker->kernel->run(worker->kernel, effort);
}

pw_part *pw_worker_take(pw_worker *worker) {
    return worker->axes ? pw_axis_worker_take(worker->axes) : pw_queue_take(&worker->queue);
}

bool pw_worker_idle(const pw_worker *worker) {
    return worker->axes ? pw_axis_worker_idle(worker->axes) : worker->queue.unfinished == 0;
}

size_t pw_worker_memory(const pw_worker *worker) {
    if (worker->axes)
        return sizeof *worker + pw_axis_worker_memory(worker->axes);
    return sizeof *worker + (worker->kernel ? worker->kernel->memory : 0);
}
