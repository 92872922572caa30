/* The kernel for lattices with r = 0: it keeps the lanes full and within the memory limit. It is
 * compiled once for each map and CPU path, which must be included first.
 */
#ifndef ENGINE_CLUSTER_KERNEL_H
#define ENGINE_CLUSTER_KERNEL_H

#include <stdlib.h>

#include "cluster/events.h"
#include "cluster/round.h"

/* Empties a lane. The last busy lane moves into it, so that the busy ones stay together. */
static void vacate(struct cluster *cluster, int lane) {
    struct lanes *lanes = &cluster->lanes;
    struct walk *walk = cluster->walks[lane];
    int last = --cluster->busy;
    map_clear(&cluster->map, &walk->patch);
    cluster->walks[lane] = cluster->walks[last];
    cluster->walks[last] = walk;
    lane_set_random(&lanes->random, lane, lane_random(&lanes->random, last));
    lanes->place[lane] = lanes->place[last];
    lanes->budget[lane] = lanes->budget[last];
    lanes->moves[lane] = lanes->moves[last];
    lanes->place[last] = IDLE_PLACE;
}

static pw_status report_if_ended(struct cluster *cluster, int lane) {
    struct walk *walk = cluster->walks[lane];
    if (!has_ended(cluster, walk))
        return PW_OK;
    vacate(cluster, lane);
    return pw_queue_report(cluster->task->queue, walk->attempt, &walk->outcome);
}

/* Puts the walk that has got least far back in the queue. */
static void evict(struct cluster *cluster) {
    int smallest = 0;
    for (int lane = 1; lane < cluster->busy; lane++)
        if (cluster->walks[lane]->patch.visited < cluster->walks[smallest]->patch.visited)
            smallest = lane;
    pw_queue_return(cluster->task->queue, cluster->walks[smallest]->attempt);
    vacate(cluster, smallest);
}

/* Makes room for a round. When memory is short it gives up lanes, and fails only with one left. */
static pw_status reserve(struct cluster *cluster) {
    while (map_is_outgrown(&cluster->map) && cluster->busy > 0)
        evict(cluster);
    for (;;) {
        pw_status status = map_reserve(&cluster->map, cluster->width, cluster->task->memory_limit);
        if (status == PW_OK || cluster->width == 1)
            return status;
        if (--cluster->width < cluster->busy)
            evict(cluster);
    }
}

/* Attempts can end as they start, so this too has to mind the effort. */
static pw_status fill_lanes(struct cluster *cluster, uint64_t effort) {
    pw_status status = PW_OK;
    struct seeds seeds;
    while (status == PW_OK && cluster->busy < cluster->width && cluster->effort <= effort &&
           pw_queue_next(cluster->task->queue, &cluster->walks[cluster->busy]->attempt, &seeds)) {
        int lane = cluster->busy++;
        status = start_attempt(cluster, lane, &seeds);
        if (status == PW_OK)
            status = report_if_ended(cluster, lane);
    }
    return status;
}

static __attribute__((noinline)) pw_status attend(struct cluster *cluster, int lane) {
    catch_up(cluster, lane);
    pw_status status = settle(cluster, lane);
    return status == PW_OK ? report_if_ended(cluster, lane) : status;
}

/* Nearly every event is a first visit with no row due, and needs no look at the clock. */
ALWAYS_INLINE pw_status handle_event(struct cluster *cluster, int lane) {
    if ((int32_t)cluster->lanes.budget[lane] <= 0 || cluster->task->observe)
        return attend(cluster, lane);
    struct patch *patch = &cluster->walks[lane]->patch;
    pw_status status = map_visit(&cluster->map, patch, &cluster->lanes.place[lane], NULL);
    cluster->effort += VISIT_EFFORT;
    return status == PW_OK && patch->frontier == 0 ? report_if_ended(cluster, lane) : status;
}

static pw_status take_round(struct cluster *cluster) {
    uint32_t events = walk_round(&cluster->map, &cluster->lanes, cluster->steps);
    cluster->effort += (uint64_t)cluster->steps * WIDTH;

    /* From the top down, because vacating a lane moves a higher one. */
    pw_status status = PW_OK;
    for (events &= (1U << cluster->busy) - 1; events && status == PW_OK;) {
        int lane = 31 - __builtin_clz(events);
        events ^= 1U << lane;
        status = handle_event(cluster, lane);
    }
    return status;
}

static pw_status cluster_run(struct kernel *kernel, uint64_t effort) {
    struct cluster *cluster = (struct cluster *)kernel;
    const struct queue *queue = cluster->task->queue;
    const uint64_t unfinished = queue->unfinished;
    pw_status status;
    cluster->effort = 0;
    do {
        status = reserve(cluster);
        if (status == PW_OK)
            status = fill_lanes(cluster, effort);
        if (status == PW_OK)
            status = take_round(cluster);
    } while (status == PW_OK && cluster->effort < effort &&
             !kernel_is_starved(queue, unfinished, cluster->width - cluster->busy));
    kernel->free_lanes = cluster->width - cluster->busy;
    kernel->memory = sizeof *cluster + map_memory(&cluster->map);
    return status;
}

static void cluster_destroy(struct kernel *kernel) {
    struct cluster *cluster = (struct cluster *)kernel;
    for (int lane = 0; lane < WIDTH; lane++)
        patch_destroy(&cluster->storage[lane].patch);
    map_destroy(&cluster->map);
    free(cluster);
}

/* The more often walks find new sites, the more of a long round they would spend parked. */
static int round_length(const struct task *task) {
    double time = task->times[task->row_count - 1];
    if (pw_model_regime(&task->plan->model) == PW_DIFFUSIVE)
        time /= 100;
    return time < 1e4 ? FEWEST_STEPS : time < 1e6 ? 2 * FEWEST_STEPS : MOST_STEPS;
}

static struct kernel *cluster_new(const struct task *task) {
    struct cluster *cluster = aligned_alloc(_Alignof(struct cluster), sizeof *cluster);
    if (!cluster)
        return NULL;
    memset(cluster, 0, sizeof *cluster);
    cluster->kernel = (struct kernel){cluster_run, cluster_destroy, WIDTH, sizeof *cluster};
    cluster->task = task;
    cluster->width = WIDTH;
    cluster->steps = round_length(task);
    pw_lattice_init(&cluster->lattice, &task->plan->model);
    map_init(&cluster->map, &cluster->lattice, task);
    cluster->ticks_per_time = (uint32_t)(CLOCK_TICKS / cluster->lattice.phi);
    for (int row = 0; row < task->row_count; row++)
        cluster->deadlines[row] = pw_deadline(task->times[row], cluster->ticks_per_time);
    for (int lane = 0; lane < WIDTH; lane++) {
        cluster->walks[lane] = &cluster->storage[lane];
        cluster->lanes.place[lane] = IDLE_PLACE;
    }
    return &cluster->kernel;
}

#endif
