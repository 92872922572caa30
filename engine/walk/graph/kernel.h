/* The kernel for r = 0 on any lattice: all that happens between the rounds of round.h. Each
 * graph_PATH.c compiles it for one CPU path.
 */
#ifndef ENGINE_GRAPH_KERNEL_H
#define ENGINE_GRAPH_KERNEL_H

#include <stdlib.h>

#include "walk/graph/round.h"
#include "walk/graph/visit.h"
#include "walk/lane_table.h"

enum { VISIT_EFFORT = 60 }; /* nanoseconds, roughly */

enum { MOST_BUDGET = 1 << 30 };

/* Where free lanes stand: node 0, whose slots are all 0. */
#define IDLE_PLACE graph_place(0)

struct graph {
    struct lane_table table;
    size_t own_memory; /* without the arena */
    int steps;         /* in a round */
    struct lanes lanes;
    uint32_t budgets[WIDTH]; /* what the lanes' were when they were set */
    struct patch patches[WIDTH];
    struct arena arena;
};

/* One step on from a place. From a stub, or in its record, that is in the record and parked. */
ALWAYS_INLINE uint64_t peek(const struct graph *graph, uint32_t place) {
    return place + graph_slot(graph->arena.words, ~place);
}

static bool is_unvisited(const struct graph *graph, uint32_t place) {
    return step_cost(peek(graph, place)) >= COST_PARKED;
}

/* Visits the stub in whose record a lane is parked, and leaves the lane on the site. */
ALWAYS_INLINE pw_status visit(struct graph *graph, int lane) {
    struct patch *patch = &graph->patches[lane];
    pw_status status = graph_is_full(patch) ? pw_graph_make_room(patch, &graph->arena) : PW_OK;
    if (status != PW_OK)
        return status;
    uint32_t *words = graph->arena.words, *place = &graph->lanes.place[lane];
    struct stub *stub = graph_stub(words, graph_node(*place));
    *place = graph_place(stub->site);
    graph_visit(patch, words, &graph->table.lattice, stub);
    graph->table.effort += VISIT_EFFORT;
    return PW_OK;
}

static bool is_dropped(const struct graph *graph, int lane) {
    return graph->patches[lane].frontier == 0 && lane_table_drops_finite(&graph->table);
}

static void clear_lane(struct graph *graph, int lane) {
    pw_graph_clear(&graph->patches[lane], &graph->arena);
    graph->lanes.place[lane] = IDLE_PLACE;
}

static pw_status finish(struct graph *graph, int lane) {
    clear_lane(graph, lane);
    return pw_lane_table_report(&graph->table, lane);
}

/* Samples the rows that are due, if any, for a walk on a visited site. */
static void sample_rows(struct graph *graph, int lane, uint32_t place) {
    const struct patch *patch = &graph->patches[lane];
    if (!lane_table_row_is_due(&graph->table, lane))
        return;
    int64_t x[PW_MAX_DIMENSION];
    pw_graph_locate(graph->arena.words, &graph->table.lattice, graph_node(place), x);
    pw_lane_table_sample(&graph->table, lane, x, patch->visited, patch->frontier > 0);
}

/* Brings the walk's clock up to its lane's. If a row's time fell in the last round, it replays the
 * round to find the move that reached it. A row at an unvisited site must wait for the visit. */
static void catch_up(struct graph *graph, int lane) {
    const struct lanes *lanes = &graph->lanes;
    struct walk *walk = &graph->table.walks[lane];
    const fixed clock = walk->clock += graph->budgets[lane] - lanes->budget[lane];
    const uint64_t moves = walk->moves += lanes->moves[lane];

    uint64_t state = lanes->first_place[lane];
    for (int step = 0; step < graph->steps && lane_table_row_is_due(&graph->table, lane); step++) {
        state = take_step(graph->arena.words, state, &lanes->symbols[step][lane]);
        if (is_unvisited(graph, (uint32_t)state))
            break;
        uint32_t later = lanes->cost[lane] - step_cost(state);
        walk->clock = clock - later % COST_MOVE;
        walk->moves = moves - later % COST_PARKED / COST_MOVE;
        sample_rows(graph, lane, (uint32_t)state);
        walk->clock = clock;
        walk->moves = moves;
    }
}

/* Visits the lane's site if it is new. Then the attempt ends, or gets a budget to walk on. */
static pw_status settle(struct graph *graph, int lane) {
    struct lane_table *table = &graph->table;
    uint32_t *place = &graph->lanes.place[lane];
    if (!lane_table_is_sampled(table, lane) && is_unvisited(graph, *place)) {
        *place = (uint32_t)peek(graph, *place);
        pw_status status = visit(graph, lane);
        if (status != PW_OK)
            return status;
        uint32_t site = graph_node(*place), note = *graph_note(graph->arena.words, site);
        pw_lane_table_observe(
            table, lane, 0, (struct first_visit){site, note_parent(note), note_direction(note), 0});
        if (is_dropped(graph, lane))
            return finish(graph, lane);
        sample_rows(graph, lane, *place);
    }
    if (lane_table_is_sampled(table, lane))
        return finish(graph, lane);
    graph->budgets[lane] = (uint32_t)lane_table_ticks_left(table, lane, MOST_BUDGET);
    graph->lanes.budget[lane] = graph->budgets[lane];
    graph->lanes.moves[lane] = 0;
    return PW_OK;
}

static pw_status start(struct lane_table *table, int lane, const struct seeds *seeds) {
    struct graph *graph = (struct graph *)table;
    struct patch *patch = &graph->patches[lane];
    struct key key = {seeds->medium[0], seeds->medium[1]};
    if (sigma1_directions(&table->lattice, key) == 0)
        return pw_lane_table_report_lone_seed(table, lane);
    pw_status status = pw_graph_make_room(patch, &graph->arena);
    if (status != PW_OK)
        return status;
    const struct stub *seed = graph_add(patch, graph->arena.words, &table->lattice, key, 0);
    graph->lanes.place[lane] = graph_place(seed->site);
    return settle(graph, lane);
}

static __attribute__((noinline)) pw_status attend(struct graph *graph, int lane) {
    catch_up(graph, lane);
    return settle(graph, lane);
}

/* Nearly every event is a first visit with no row due, and needs no look at the clock. */
ALWAYS_INLINE pw_status handle_event(struct graph *graph, int lane) {
    if ((int32_t)graph->lanes.budget[lane] <= 0 || graph->table.task->observe)
        return attend(graph, lane);
    pw_status status = visit(graph, lane);
    return status == PW_OK && is_dropped(graph, lane) ? finish(graph, lane) : status;
}

static pw_status take_round(struct lane_table *table) {
    struct graph *graph = (struct graph *)table;
    lane_set lanes =
        walk_round(graph->arena.words, &graph->lanes, &table->random, graph->steps, table->busy);
    table->effort += (uint64_t)graph->steps * WIDTH;
    pw_status status = PW_OK;
    while (lanes && status == PW_OK)
        status = handle_event(graph, next_lane(&lanes));
    return status;
}

/* Puts the walk that has got least far back in the queue. */
static void evict(struct graph *graph) {
    lane_set lanes = graph->table.busy;
    int smallest = next_lane(&lanes);
    while (lanes) {
        int lane = next_lane(&lanes);
        if (graph->patches[lane].visited < graph->patches[smallest].visited)
            smallest = lane;
    }
    clear_lane(graph, smallest);
    pw_lane_table_give_back(&graph->table, smallest);
}

/* Sees to it that every lane can start a walk and visit a site. When memory is short it gives up
 * lanes, and fails only with one left. */
static pw_status reserve(struct lane_table *table) {
    struct graph *graph = (struct graph *)table;
    while (arena_available(&graph->arena) < 2 * (uint32_t)table->width) {
        pw_status status = pw_arena_grow(&graph->arena, table->task->memory_limit);
        if (status == PW_OK)
            continue;
        if (table->width == 1)
            return status;
        if (table->kernel.free_lanes == 0)
            evict(graph);
        lane_table_narrow(table);
    }
    return PW_OK;
}

static pw_status graph_run(struct kernel *kernel, uint64_t effort) {
    const struct graph *graph = (struct graph *)kernel;
    pw_status status =
        lane_table_run(kernel, effort, (struct lane_table_calls){reserve, start, take_round});
    kernel->memory =
        graph->own_memory + (size_t)graph->arena.touched * PAGE_WORDS * sizeof(uint32_t);
    return status;
}

static void graph_destroy(struct kernel *kernel) {
    struct graph *graph = (struct graph *)kernel;
    for (int lane = 0; lane < WIDTH; lane++)
        free(graph->patches[lane].buckets);
    pw_arena_destroy(&graph->arena);
    free(graph);
}

/* The more often walks find new sites, the more of a long round they would spend parked. */
static int round_length(const struct task *task) {
    double time = task_walk_time(task);
    if (pw_model_regime(&task->plan->model) == PW_DIFFUSIVE)
        time /= 100;
    return time < 1e4 ? FEWEST_STEPS : time < 1e6 ? 2 * FEWEST_STEPS : MOST_STEPS;
}

static struct kernel *graph_new(const struct task *task) {
    struct graph *graph =
        pw_lane_table_new(sizeof *graph, task, (struct kernel){graph_run, graph_destroy, WIDTH, 0});
    if (!graph)
        return NULL;
    graph->own_memory = graph->table.kernel.memory;
    graph->steps = round_length(task);
    pw_lane_table_set_clock(&graph->table, (uint32_t)(CLOCK_TICKS / graph->table.lattice.phi));
    for (int lane = 0; lane < WIDTH; lane++)
        graph->lanes.place[lane] = IDLE_PLACE;
    return &graph->table.kernel;
}

#endif
