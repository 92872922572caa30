/* A walker joins a queue of chunks to the kernel for their stage's walk time. */
#include <stdlib.h>

#include "tally/part.h"
#include "walk/kernel.h"

struct pw_walker {
    pw_plan plan;
    pw_cpu cpu;
    struct queue queue;
    struct task task;
    struct kernel *kernel; /* NULL until the first chunk tells the walk time */
    pw_chunk latest;
};

pw_walker_options pw_walker_options_default(void) {
    return (pw_walker_options){.cpu = PW_CPU_BEST, .memory_limit = (size_t)1 << 30};
}

pw_status pw_walker_new(const pw_plan *plan, const pw_walker_options *options, pw_walker **walker) {
    pw_walker_options chosen = options ? *options : pw_walker_options_default();
    if (!pw_plan_check(plan, NULL) || !pw_cpu_supported(chosen.cpu))
        return PW_INVALID;
    pw_walker *made = calloc(1, sizeof *made);
    if (!made)
        return PW_NO_MEMORY;
    made->plan = *plan;
    made->cpu = chosen.cpu;
    made->queue.plan = &made->plan;
    made->task = (struct task){
        .plan = &made->plan, .memory_limit = chosen.memory_limit, .queue = &made->queue};
    *walker = made;
    return PW_OK;
}

static void drop_unfinished(pw_walker *walker) {
    if (walker->kernel)
        walker->kernel->destroy(walker->kernel);
    walker->kernel = NULL;
    pw_queue_drop(&walker->queue);
}

void pw_walker_free(pw_walker *walker) {
    if (!walker)
        return;
    drop_unfinished(walker);
    for (pw_part *part; (part = pw_walker_take(walker));)
        pw_part_free(part);
    free(walker);
}

pw_status pw_walker_feed(pw_walker *walker, pw_chunk chunk) {
    if (!pw_chunk_fits(&walker->plan, chunk))
        return PW_INVALID;
    if (chunk.stage != walker->latest.stage || chunk.walk_time != walker->latest.walk_time)
        drop_unfinished(walker);
    walker->latest = chunk;
    if (!walker->kernel) {
        walker->task.row_count = pw_tally_times(chunk.walk_time, walker->task.times);
        walker->kernel = pw_kernel_new(&walker->task, walker->cpu);
    }
    return walker->kernel ? pw_queue_add(&walker->queue, chunk) : PW_NO_MEMORY;
}

uint64_t pw_walker_appetite(const pw_walker *walker) {
    uint64_t lanes = walker->kernel ? (uint64_t)walker->kernel->free_lanes : 1;
    uint64_t waiting = queue_waiting(&walker->queue);
    return lanes > waiting ? lanes - waiting : 0;
}

pw_status pw_walker_run(pw_walker *walker, uint64_t effort) {
    return pw_walker_idle(walker) ? PW_OK : walker->kernel->run(walker->kernel, effort);
}

pw_part *pw_walker_take(pw_walker *walker) {
    return pw_queue_take(&walker->queue);
}

bool pw_walker_idle(const pw_walker *walker) {
    return walker->queue.unfinished == 0;
}

size_t pw_walker_memory(const pw_walker *walker) {
    return sizeof *walker + (walker->kernel ? walker->kernel->memory : 0);
}
