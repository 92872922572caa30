/* The kernel for every lattice with r > 0: all that happens between the rounds of round.h.
 * Each mixture_PATH.c compiles it for one CPU path.
 */
#ifndef ENGINE_MIXTURE_KERNEL_H
#define ENGINE_MIXTURE_KERNEL_H

#include <stdlib.h>

#include "walk/mixture/round.h"
#include "walk/mixture/single_move.h"

enum { EVENT_EFFORT = 50 }; /* nanoseconds, roughly */

/* Puts a lane on a site, with a budget that ends at the next row's time at the latest. */
static void resume_lane(struct mixture *mixture, int lane, struct key key) {
    struct lanes *lanes = &mixture->lanes;
    uint64_t ticks =
        lane_table_ticks_left(&mixture->table, lane, (uint64_t)MOST_STOCK * MOVE_TICKS);
    mixture->granted[lane] = ticks;
    lanes->stock[lane] = (uint32_t)((ticks - 1) / MOVE_TICKS);
    lanes->budget[lane] = (uint32_t)((ticks - 1) % MOVE_TICKS + 1);
    lanes->a[lane] = key.a;
    lanes->b[lane] = key.b;
    lanes->on_sigma2[lane] = !lattice_is_sigma1(&mixture->table.lattice, key);
    lanes->redraws[lane] = 0;
    for (int counter = 0; counter < COUNTERS; counter++)
        lanes->counters[counter][lane] = 0;
}

/* Adds what the lane has counted to its walk. */
static void catch_up(struct mixture *mixture, int lane) {
    const struct lanes *lanes = &mixture->lanes;
    struct walk *walk = &mixture->table.walks[lane];
    int64_t left = (int64_t)lanes->stock[lane] * MOVE_TICKS + (int32_t)lanes->budget[lane];
    walk->clock += mixture->granted[lane] - (uint64_t)left;
    walk->moves += lanes->counters[0][lane];
    for (int axis = 0; axis < mixture->table.lattice.dimension; axis++)
        mixture->x[lane][axis] += (int32_t)lanes->counters[axis + 1][lane];
}

static struct key take_leftover_move(struct mixture *mixture, int lane, struct key key) {
    struct lane_table *table = &mixture->table;
    const struct lattice *lattice = &table->lattice;
    struct random random = lane_random(&table->random, lane);
    struct single_move move = draw_single_move(&mixture->rates, lattice, key, &random);
    lane_set_random(&table->random, lane, random);
    table->walks[lane].clock += mixture->rates.exact_ticks[move.surroundings];
    table->walks[lane].moves++;
    lattice_move(lattice, mixture->x[lane], move.direction);
    return lattice_step(lattice, key, move.direction);
}

static pw_status attend(struct mixture *mixture, int lane) {
    struct lane_table *table = &mixture->table;
    struct key key = {mixture->lanes.a[lane], mixture->lanes.b[lane]};
    table->effort += EVENT_EFFORT;
    catch_up(mixture, lane);
    if ((int32_t)mixture->lanes.budget[lane] > 0)
        key = take_leftover_move(mixture, lane, key);
    pw_lane_table_sample(table, lane, mixture->x[lane], 0, true);
    if (!lane_table_is_sampled(table, lane)) {
        resume_lane(mixture, lane, key);
        return PW_OK;
    }
    mixture->lanes.budget[lane] = mixture->lanes.stock[lane] = 0;
    return pw_lane_table_report(table, lane);
}

static pw_status start(struct lane_table *table, int lane, const struct seeds *seeds) {
    struct mixture *mixture = (struct mixture *)table;
    memset(mixture->x[lane], 0, sizeof mixture->x[lane]);
    resume_lane(mixture, lane, pw_lattice_start(&table->lattice, &table->task->plan->model, seeds));
    return PW_OK;
}

ALWAYS_INLINE lane_set walk_busy_lanes(struct mixture *mixture, const int directions) {
    return mixture->table.busy >> GROUP_LANES ? walk_round(mixture, 2, directions)
                                              : walk_round(mixture, 1, directions);
}

/* Returns the lanes that are still walking. The loop is compiled once for each lattice. */
static __attribute__((noinline)) lane_set step_all(struct mixture *mixture) {
    switch (mixture->table.lattice.directions) {
    case 2:
        return walk_busy_lanes(mixture, 2);
    case 4:
        return walk_busy_lanes(mixture, 4);
    case 6:
        return walk_busy_lanes(mixture, 6);
    case 8:
        return walk_busy_lanes(mixture, 8);
    case 10:
        return walk_busy_lanes(mixture, 10);
    default:
        return walk_busy_lanes(mixture, 12);
    }
}

static pw_status take_round(struct lane_table *table) {
    struct mixture *mixture = (struct mixture *)table;
    table->effort += (uint64_t)(table->lattice.directions * mixture->words) * WORD_DRAWS * 12;
    pw_status status = PW_OK;
    for (lane_set halted = table->busy & ~step_all(mixture); halted && status == PW_OK;)
        status = attend(mixture, next_lane(&halted));
    return status;
}

static pw_status mixture_run(struct kernel *kernel, uint64_t effort) {
    return lane_table_run(kernel, effort, (struct lane_table_calls){NULL, start, take_round});
}

static void list_choices(struct choices *choices, const struct lattice *lattice) {
    for (int direction = 0; direction < lattice->directions; direction++) {
        int choice = lattice->directions - direction;
        choices->a[choice] = lattice->step[direction].a;
        choices->b[choice] = lattice->step[direction].b;
        for (int axis = 0; axis < lattice->dimension; axis++)
            choices->ways[axis][choice] = (uint8_t)lattice->delta[direction][axis];
    }
}

/* A long round has less book-keeping for its steps, and a short one wastes fewer at each row. */
static int round_words(double walk_time) {
    enum { LONGEST = 16 };
    _Static_assert(LONGEST * WORD_DRAWS < ZERO_COUNT, "a round's counts fit in their bytes");
    return walk_time < 100 ? 2 : walk_time < 1e3 ? 4 : walk_time < 1e4 ? 8 : LONGEST;
}

static void mixture_destroy(struct kernel *kernel) {
    free(kernel);
}

static struct kernel *mixture_new(const struct task *task) {
    struct mixture *mixture = pw_lane_table_new(
        sizeof *mixture, task, (struct kernel){mixture_run, mixture_destroy, WIDTH, 0});
    if (!mixture)
        return NULL;
    const struct lattice *lattice = &mixture->table.lattice;
    pw_rates_init(&mixture->rates, lattice, &task->plan->model, DRAWS);
    pw_lane_table_set_clock(&mixture->table, mixture->rates.ticks_per_time);
    list_choices(&mixture->choices, lattice);
    mixture->words = round_words(task_walk_time(task));
    return &mixture->table.kernel;
}

#endif
