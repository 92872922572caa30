/* The kernel for every lattice with r = 0: it keeps the lanes full and within the memory limit.
 * Each cluster_PATH.c compiles it for one CPU path.
 */
#ifndef ENGINE_CLUSTER_KERNEL_H
#define ENGINE_CLUSTER_KERNEL_H

#include <stdlib.h>

#include "walk/cluster_events.h"

/* Short walks find a new site every few moves, and longer rounds would be spent parked. */
static const double LONG_WALK_TIME = 1e5;
enum { SHORT_ROUND = 16 };

/* In a round a lane may take a page as it starts, and one more as it walks. */
enum { PAGES_PER_ROUND = 2 };

/* Empties a lane. The last busy lane moves into it, so that the busy ones stay together. */
static void vacate(struct cluster *cluster, int lane) {
    struct lanes *lanes = &cluster->lanes;
    struct walk *walk = cluster->walks[lane];
    int last = --cluster->busy;
    pw_graph_clear(&walk->graph, &cluster->arena);
    cluster->walks[lane] = cluster->walks[last];
    cluster->walks[last] = walk;
    lane_set_random(&lanes->random, lane, lane_random(&lanes->random, last));
    lanes->state[lane] = lanes->state[last];
    lanes->budget[lane] = lanes->budget[last];
    lanes->moves[lane] = lanes->moves[last];
    lanes->state[last] = step_state(0);
    lanes->budget[last] = MOST_BUDGET;
}

static pw_status report_if_ended(struct cluster *cluster, int lane) {
    struct walk *walk = cluster->walks[lane];
    if (!has_ended(cluster, walk))
        return PW_OK;
    vacate(cluster, lane);
    return pw_queue_report(cluster->task->queue, walk->attempt, &walk->outcome);
}

/* Gives up one lane for good. If all are busy, the walk that has got least far starts again later.
 */
static void narrow(struct cluster *cluster) {
    if (--cluster->width >= cluster->busy)
        return;
    int smallest = 0;
    for (int lane = 1; lane < cluster->busy; lane++)
        if (cluster->walks[lane]->graph.visited < cluster->walks[smallest]->graph.visited)
            smallest = lane;
    pw_queue_return(cluster->task->queue, cluster->walks[smallest]->attempt);
    vacate(cluster, smallest);
}

/* Sees to it that no lane can run out of pages in the next round. */
static pw_status reserve_pages(struct cluster *cluster) {
    while (arena_available(&cluster->arena) < PAGES_PER_ROUND * (uint32_t)cluster->width) {
        pw_status status = pw_arena_grow(&cluster->arena, cluster->task->memory_limit);
        if (status == PW_OK)
            continue;
        if (cluster->width == 1)
            return status;
        narrow(cluster);
    }
    return PW_OK;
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

static pw_status take_round(struct cluster *cluster) {
    uint32_t events = cluster->steps == MOST_STEPS
                          ? walk_round(&cluster->lanes, cluster->arena.words, MOST_STEPS)
                          : walk_round(&cluster->lanes, cluster->arena.words, SHORT_ROUND);
    cluster->effort += (uint64_t)cluster->steps * WIDTH * 2 / 3;

    /* From the top down, because vacating a lane moves a higher one. */
    while (events) {
        int lane = 31 - __builtin_clz(events);
        events ^= 1U << lane;
        pw_status status = try_plain_visit(cluster, lane) ? PW_OK : attend(cluster, lane);
        if (status != PW_OK)
            return status;
    }
    return PW_OK;
}

static void publish(struct cluster *cluster) {
    size_t words = (size_t)cluster->arena.touched * PAGE_WORDS;
    for (int lane = 0; lane < WIDTH; lane++)
        words += cluster->storage[lane].graph.bucket_mask;
    cluster->kernel.memory = sizeof *cluster + words * sizeof(uint32_t);
    cluster->kernel.free_lanes = cluster->width - cluster->busy;
}

static pw_status cluster_run(struct kernel *kernel, uint64_t effort) {
    struct cluster *cluster = (struct cluster *)kernel;
    const struct queue *queue = cluster->task->queue;
    const uint64_t unfinished = queue->unfinished;
    pw_status status;
    cluster->effort = 0;
    do {
        status = reserve_pages(cluster);
        if (status == PW_OK)
            status = fill_lanes(cluster, effort);
        if (status == PW_OK)
            status = take_round(cluster);
    } while (status == PW_OK && cluster->effort < effort &&
             !kernel_is_starved(queue, unfinished, cluster->width - cluster->busy));
    publish(cluster);
    return status;
}

static void cluster_destroy(struct kernel *kernel) {
    struct cluster *cluster = (struct cluster *)kernel;
    for (int lane = 0; lane < WIDTH; lane++)
        pw_graph_destroy(&cluster->storage[lane].graph);
    pw_arena_destroy(&cluster->arena);
    free(cluster);
}

static struct kernel *cluster_new(const struct task *task) {
    struct cluster *cluster = aligned_alloc(_Alignof(struct cluster), sizeof *cluster);
    if (!cluster)
        return NULL;
    memset(cluster, 0, offsetof(struct cluster, storage));
    cluster->kernel = (struct kernel){.run = cluster_run, .destroy = cluster_destroy};
    cluster->task = task;
    cluster->width = WIDTH;
    cluster->steps = task->times[task->row_count - 1] < LONG_WALK_TIME ? SHORT_ROUND : MOST_STEPS;
    pw_lattice_init(&cluster->lattice, &task->plan->model);
    cluster->ticks_per_time = (uint32_t)(CLOCK_TICKS / cluster->lattice.phi);
    for (int row = 0; row < task->row_count; row++)
        cluster->deadlines[row] = pw_deadline(task->times[row], cluster->ticks_per_time);
    for (int lane = 0; lane < WIDTH; lane++) {
        cluster->storage[lane].graph = (struct graph){0};
        cluster->walks[lane] = &cluster->storage[lane];
        cluster->lanes.state[lane] = step_state(0);
        cluster->lanes.budget[lane] = MOST_BUDGET;
    }
    publish(cluster);
    return &cluster->kernel;
}

#endif
