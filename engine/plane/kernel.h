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

#include "plane/lanes.h"
#include "walk/neighbours.h"

enum { BLOCK_EFFORT = 300 }; /* nanoseconds, roughly */

/* Only a look at the marks shows that a cluster is finite. Between rows a walk gets one when it has
 * gone this many ticks, and an eighth of its age, without finding a new block. */
enum { LEAST_PATIENCE = 2000 * PLANE_TICKS };

/* In the middle of the first block, so that short walks need few. */
enum { SEED_X = BLOCK_SIDE / 2, SEED_Y = BLOCK_SIDE / 2 };

/* Fills in the block of a cell. False if that outgrows the sheets. */
static bool fill_around(struct plane *plane, struct patch *patch, const uint8_t *cell) {
    const struct lattice *lattice = &plane->roster.lattice;
    struct point point = pw_sheets_locate(&plane->sheets, patch, cell);
    struct point corner = {point.x & -BLOCK_SIDE, point.y & -BLOCK_SIDE};
    struct point block = {corner.x / BLOCK_SIDE, corner.y / BLOCK_SIDE};
    if (!pw_sheets_extend(&plane->sheets, patch, block))
        return false;
    line edges = {LEFT_EDGE};
    edges[BLOCK_SIDE - 1] = RIGHT_EDGE;
    block_fill(&plane->blocks,
               lattice_offset(lattice, patch->key, (int32_t[]){corner.x, corner.y, 0}), edges,
               sheets_block(&plane->sheets, patch, block));
    plane->roster.effort += BLOCK_EFFORT;
    return true;
}

static bool is_dropped(const struct plane *plane, int lane) {
    return roster_drops_finite(&plane->roster) &&
           !pw_sheets_have_frontier(&plane->sheets, &plane->patches[lane]);
}

/* Samples the rows that are due. Returns whether the walk goes on. */
static bool sample_rows(struct plane *plane, int lane) {
    const struct sheets *sheets = &plane->sheets;
    const struct patch *patch = &plane->patches[lane];
    bool percolating = pw_sheets_have_frontier(sheets, patch);
    if (!percolating && roster_drops_finite(&plane->roster))
        return false;
    struct point point = pw_sheets_locate(sheets, patch, cell_of(plane->states[lane]));
    const int64_t x[PW_MAX_DIMENSION] = {point.x - SEED_X, point.y - SEED_Y};
    pw_roster_sample(&plane->roster, lane, x, pw_sheets_count_marks(sheets, patch), percolating);
    return !roster_is_sampled(&plane->roster, lane);
}

static pw_status finish(struct plane *plane, int lane) {
    pw_sheets_clear(&plane->sheets, &plane->patches[lane]);
    put_on(plane, lane, plane->idle_row);
    return pw_roster_report(&plane->roster, lane);
}

/* Brings a walk to where it can take a round, or to its end. */
static pw_status settle(struct plane *plane, int lane) {
    struct walk *walk = &plane->roster.walks[lane];
    for (;;) {
        uint8_t *cell = cell_of(plane->states[lane]);
        if (!*cell && !fill_around(plane, &plane->patches[lane], cell))
            return PW_OK;
        cell[MARK_OFFSET] = MARK;
        uint64_t patience = LEAST_PATIENCE + (uint64_t)walk->clock / 8;
        uint64_t left = roster_ticks_left(&plane->roster, lane, patience);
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
    bool impatient = *cell && roster_ticks_left(&plane->roster, lane, plane->reach) == plane->reach;
    return impatient && is_dropped(plane, lane) ? finish(plane, lane) : settle(plane, lane);
}

static pw_status start(struct roster *roster, int lane, const struct seeds *seeds) {
    struct plane *plane = (struct plane *)roster;
    const struct lattice *lattice = &roster->lattice;
    struct key key = {seeds->medium[0], seeds->medium[1]};
    if (roster->task->plan->model.percolation == PW_SITE)
        key = pw_lattice_key_given(lattice, key, true);
    if (sigma1_directions(lattice, key) == 0)
        return pw_roster_report_lone_seed(roster, lane);

    struct patch *patch = &plane->patches[lane];
    *patch = pw_sheets_plant(&plane->sheets, lane,
                             lattice_offset(lattice, key, (int32_t[]){-SEED_X, -SEED_Y, 0}));
    uint8_t *seed = patch->corner + SEED_Y * ROW_BYTES + SEED_X;
    put_on(plane, lane, seed);
    pw_roster_observe(roster, lane, 0,
                      (struct first_visit){.id = (uint32_t)(seed - plane->sheets.bytes)});
    return settle(plane, lane);
}

static pw_status take_round(struct roster *roster) {
    struct plane *plane = (struct plane *)roster;
    if (plane->sheets.outgrown)
        return PW_OK;
    uint32_t lanes = roster->task->observe ? creep_all(plane) : step_all(plane);
    pw_status status = PW_OK;
    while (lanes && status == PW_OK)
        status = attend(plane, next_lane(&lanes));
    return status;
}

/* Every walk starts again on new sheets. When memory is short it gives up lanes, and fails only
 * with one left. */
static pw_status renew_sheets(struct plane *plane) {
    struct roster *roster = &plane->roster;
    for (uint32_t lanes = roster->busy; lanes;)
        pw_roster_give_back(roster, next_lane(&lanes));
    for (int lane = 0; lane < WIDTH; lane++)
        put_on(plane, lane, plane->idle_row);
    for (;; roster_narrow(roster)) {
        pw_status status =
            pw_sheets_allocate(&plane->sheets, roster->width, roster->task->memory_limit);
        roster->kernel.memory = sizeof *plane + plane->sheets.size;
        if (status == PW_OK || roster->width == 1)
            return status;
    }
}

static pw_status reserve(struct roster *roster) {
    struct plane *plane = (struct plane *)roster;
    return plane->sheets.bytes && !plane->sheets.outgrown ? PW_OK : renew_sheets(plane);
}

static pw_status plane_run(struct kernel *kernel, uint64_t effort) {
    return roster_run(kernel, effort, (struct roster_calls){reserve, start, take_round});
}

static void plane_destroy(struct kernel *kernel) {
    pw_sheets_destroy(&((struct plane *)kernel)->sheets);
    free(kernel);
}

static struct kernel *plane_new(const struct task *task) {
    struct plane *plane =
        pw_roster_new(sizeof *plane, task, (struct kernel){plane_run, plane_destroy, WIDTH, 0});
    if (!plane)
        return NULL;
    const double walk_time = task_walk_time(task);
    /* A long round has less book-keeping for its steps, and a short one less creeping. */
    plane->words = walk_time < 3e4 ? 2 : MOST_ROUND_WORDS;
    plane->reach = (uint32_t)plane->words * WORD_STEPS * PLANE_TICKS;
    pw_roster_set_clock(&plane->roster, PLANE_TICKS);
    pw_blocks_init(&plane->blocks, &plane->roster.lattice, &task->plan->model,
                   (int32_t[]){ROW_BYTES, 0});
    pw_sheets_init(&plane->sheets, &task->plan->model, walk_time);
    return &plane->roster.kernel;
}

#endif
