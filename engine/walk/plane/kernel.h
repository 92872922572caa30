/* The kernel for r = 0 on the square lattice: all that happens between the rounds of lanes.h. Each
 * plane_PATH.c compiles it for one CPU path.
 *
 * A mark cannot be taken back, so no round may pass a row's time. A walk that is within a round's
 * reach of one creeps up to it alone. That, and the symbols that a parked walker wastes, make the
 * length of a round and a walk's patience part of the random stream.
 */
#ifndef ENGINE_PLANE_KERNEL_H
#define ENGINE_PLANE_KERNEL_H

#include <stdlib.h>

#include "walk/neighbours.h"
#include "walk/plane/lanes.h"

enum { BLOCK_EFFORT = 300 }; /* nanoseconds, roughly */

/* Only a look at the marks shows that a cluster is finite. Between rows a walk gets one when it has
 * gone this many ticks, and an eighth of its age, without finding a new block. */
enum { LEAST_PATIENCE = 2000 * PLANE_TICKS };

/* In the middle of the first block, so that short walks need few. */
enum { SEED_X = BLOCK_SIDE / 2, SEED_Y = BLOCK_SIDE / 2 };

/* Fills in the block of a cell. False if that outgrows the maps. */
static bool fill_around(struct plane *plane, struct patch *patch, const uint8_t *cell) {
    const struct lattice *lattice = &plane->table.lattice;
    struct point point = pw_cell_maps_locate(&plane->maps, patch, cell);
    struct point corner = {point.x & -BLOCK_SIDE, point.y & -BLOCK_SIDE};
    struct point block = {corner.x / BLOCK_SIDE, corner.y / BLOCK_SIDE};
    if (!pw_cell_maps_extend(&plane->maps, patch, block))
        return false;
    line edges = {LEFT_EDGE};
    edges[BLOCK_SIDE - 1] = RIGHT_EDGE;
    block_fill(&plane->blocks,
               lattice_offset(lattice, patch->key, (int32_t[]){corner.x, corner.y, 0}), edges,
               cell_maps_block(&plane->maps, patch, block));
    plane->table.effort += BLOCK_EFFORT;
    return true;
}

static bool is_dropped(const struct plane *plane, int lane) {
    return lane_table_drops_finite(&plane->table) &&
           !pw_cell_maps_have_frontier(&plane->maps, &plane->patches[lane]);
}

/* Samples the rows that are due. Returns whether the walk goes on. */
static bool sample_rows(struct plane *plane, int lane) {
    const struct cell_maps *maps = &plane->maps;
    const struct patch *patch = &plane->patches[lane];
    bool percolating = pw_cell_maps_have_frontier(maps, patch);
    if (!percolating && lane_table_drops_finite(&plane->table))
        return false;
    struct point point = pw_cell_maps_locate(maps, patch, cell_of(plane->states[lane]));
    const int64_t x[PW_MAX_DIMENSION] = {point.x - SEED_X, point.y - SEED_Y};
    pw_lane_table_sample(&plane->table, lane, x, pw_cell_maps_count_marks(maps, patch),
                         percolating);
    return !lane_table_is_sampled(&plane->table, lane);
}

static pw_status finish(struct plane *plane, int lane) {
    pw_cell_maps_clear(&plane->maps, &plane->patches[lane]);
    put_on(plane, lane, plane->idle_row);
    return pw_lane_table_report(&plane->table, lane);
}

/* Brings a walk to where it can take a round, or to its end. */
static pw_status settle(struct plane *plane, int lane) {
    struct walk *walk = &plane->table.walks[lane];
    for (;;) {
        uint8_t *cell = cell_of(plane->states[lane]);
        if (!*cell && !fill_around(plane, &plane->patches[lane], cell))
            return PW_OK;
        cell[MARK_OFFSET] = MARK;
        uint64_t patience = LEAST_PATIENCE + (uint64_t)walk->clock / 8;
        uint64_t left = lane_table_ticks_left(&plane->table, lane, patience);
        if (left >= plane->reach) {
            plane->budgets[lane] = plane->charged[lane] = (uint32_t)left - plane->reach;
            plane->moves[lane] = 0;
            return PW_OK;
        }
        if (left > 0) {
            uint64_t state = creep(plane, lane, plane->states[lane], left);
            walk->clock += state_ticks(state, PLANE_TICK_BITS);
            walk->moves += state_moves(state, PLANE_TICK_BITS);
            put_on(plane, lane, cell_of(state));
        } else if (!sample_rows(plane, lane)) {
            return finish(plane, lane);
        }
    }
}

static pw_status attend(struct plane *plane, int lane) {
    catch_up(plane, lane);
    uint8_t *cell = cell_of(plane->states[lane]);
    cell[MARK_OFFSET] = MARK;
    bool impatient =
        *cell && lane_table_ticks_left(&plane->table, lane, plane->reach) == plane->reach;
    return impatient && is_dropped(plane, lane) ? finish(plane, lane) : settle(plane, lane);
}

static pw_status start(struct lane_table *table, int lane, const struct seeds *seeds) {
    struct plane *plane = (struct plane *)table;
    const struct lattice *lattice = &table->lattice;
    struct key key = {seeds->medium[0], seeds->medium[1]};
    if (table->task->plan->model.percolation == PW_SITE)
        key = pw_lattice_key_given(lattice, key, true);
    if (sigma1_directions(lattice, key) == 0)
        return pw_lane_table_report_lone_seed(table, lane);

    struct patch *patch = &plane->patches[lane];
    *patch = pw_cell_maps_start(&plane->maps, lane,
                                lattice_offset(lattice, key, (int32_t[]){-SEED_X, -SEED_Y, 0}));
    uint8_t *seed = patch->corner + SEED_Y * ROW_BYTES + SEED_X;
    put_on(plane, lane, seed);
    pw_lane_table_observe(table, lane, 0,
                          (struct first_visit){.id = (uint32_t)(seed - plane->maps.bytes)});
    return settle(plane, lane);
}

static pw_status take_round(struct lane_table *table) {
    struct plane *plane = (struct plane *)table;
    if (plane->maps.outgrown)
        return PW_OK;
    lane_set lanes = table->task->observe ? creep_all(plane) : step_all(plane);
    pw_status status = PW_OK;
    while (lanes && status == PW_OK)
        status = attend(plane, next_lane(&lanes));
    return status;
}

/* Every walk starts again on new maps. When memory is short it gives up lanes, and fails only
 * with one left. */
static pw_status renew_maps(struct plane *plane) {
    struct lane_table *table = &plane->table;
    for (lane_set lanes = table->busy; lanes;)
        pw_lane_table_give_back(table, next_lane(&lanes));
    for (int lane = 0; lane < WIDTH; lane++)
        put_on(plane, lane, plane->idle_row);
    for (;; lane_table_narrow(table)) {
        table->kernel.memory -= plane->maps.size;
        pw_status status =
            pw_cell_maps_allocate(&plane->maps, table->width, table->task->memory_limit);
        table->kernel.memory += plane->maps.size;
        if (status == PW_OK || table->width == 1)
            return status;
    }
}

static pw_status reserve(struct lane_table *table) {
    struct plane *plane = (struct plane *)table;
    return plane->maps.bytes && !plane->maps.outgrown ? PW_OK : renew_maps(plane);
}

static pw_status plane_run(struct kernel *kernel, uint64_t effort) {
    return lane_table_run(kernel, effort, (struct lane_table_calls){reserve, start, take_round});
}

static void plane_destroy(struct kernel *kernel) {
    pw_cell_maps_destroy(&((struct plane *)kernel)->maps);
    free(kernel);
}

static struct kernel *plane_new(const struct task *task) {
    struct plane *plane =
        pw_lane_table_new(sizeof *plane, task, (struct kernel){plane_run, plane_destroy, WIDTH, 0});
    if (!plane)
        return NULL;
    const double walk_time = task_walk_time(task);
    /* A long round has less book-keeping for its steps, and a short one less creeping. */
    plane->words = walk_time < 3e4 ? 2 : MOST_ROUND_WORDS;
    plane->reach = (uint32_t)plane->words * WORD_STEPS * PLANE_TICKS;
    pw_lane_table_set_clock(&plane->table, PLANE_TICKS);
    pw_blocks_init(&plane->blocks, &plane->table.lattice, &task->plan->model,
                   (int32_t[]){ROW_BYTES, 0});
    pw_cell_maps_init(&plane->maps, &task->plan->model, walk_time);
    return &plane->table.kernel;
}

#endif
