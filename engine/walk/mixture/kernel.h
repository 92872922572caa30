/* The kernel for every lattice with r > 0: all that happens between the rounds of lanes.h.
 * Each mixture_PATH.c compiles it for one CPU path.
 */
#ifndef ENGINE_MIXTURE_KERNEL_H
#define ENGINE_MIXTURE_KERNEL_H

#include <stdlib.h>

#include "walk/mixture/lanes.h"
#include "walk/mixture/single_move.h"

enum { EVENT_EFFORT = 50 }; /* nanoseconds, roughly */

static void resume_lane(struct mixture *mixture, int lane, struct key key) {
    struct lanes *lanes = &mixture->lanes;
    uint64_t ticks = lane_table_ticks_left(&mixture->table, lane, (uint64_t)MOST_REFILLS * REFILL);
    mixture->granted[lane] = ticks;
    lanes->refills[lane] = (uint32_t)((ticks - 1) / REFILL);
    lanes->budget[lane] = (uint32_t)((ticks - 1) % REFILL + 1);
    lanes->a[lane] = key.a;
    lanes->b[lane] = key.b;
    lanes->own[lane] = rates_own(&mixture->rates, &mixture->table.lattice, key);
    for (int word = 0; word < COUNTER_WORDS; word++)
        lanes->counters[word][lane] = 0;
}

static int16_t read_counter(const struct lanes *lanes, int lane, int counter) {
    uint32_t word = lanes->counters[counter / 2][lane];
    /* A negative low half has borrowed from the high one. */
    return (int16_t)(counter % 2 ? (word + 0x8000) >> COUNTER_BITS : word);
}

/* Adds what the lane has counted to its walk. Counter 0 is the moves, and the axes follow. */
static void catch_up(struct mixture *mixture, int lane) {
    const struct lanes *lanes = &mixture->lanes;
    struct walk *walk = &mixture->table.walks[lane];
    int64_t left = (int64_t)lanes->refills[lane] * REFILL + (int32_t)lanes->budget[lane];
    walk->clock += mixture->granted[lane] - (uint64_t)left;
    walk->moves += (uint64_t)read_counter(lanes, lane, 0);
    for (int axis = 0; axis < mixture->table.lattice.dimension; axis++)
        mixture->x[lane][axis] += read_counter(lanes, lane, axis + 1);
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
    mixture->lanes.budget[lane] = mixture->lanes.refills[lane] = 0;
    return pw_lane_table_report(table, lane);
}

static pw_status start(struct lane_table *table, int lane, const struct seeds *seeds) {
    struct mixture *mixture = (struct mixture *)table;
    memset(mixture->x[lane], 0, sizeof mixture->x[lane]);
    resume_lane(mixture, lane, pw_lattice_start(&table->lattice, &table->task->plan->model, seeds));
    return PW_OK;
}

ALWAYS_INLINE uint32_t walk_busy_lanes(struct mixture *mixture, const int directions) {
    return mixture->table.busy >> LANES ? walk_round(mixture, VECTORS, directions)
                                        : walk_round(mixture, 1, directions);
}

/* Returns a bit for each lane that is still walking. The loop is compiled once for each lattice. */
static __attribute__((noinline)) uint32_t step_all(struct mixture *mixture) {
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
    table->effort += (uint64_t)table->lattice.directions * STEPS * VECTORS * 5;
    pw_status status = PW_OK;
    for (uint32_t halted = table->busy & ~step_all(mixture); halted && status == PW_OK;)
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
        for (int counter = 0; counter <= lattice->dimension; counter++) {
            int added = counter ? lattice->delta[direction][counter - 1] : 1;
            choices->counters[counter / 2][choice] += (uint32_t)added
                                                      << (counter % 2 * COUNTER_BITS);
        }
    }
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
    pw_rates_init(&mixture->rates, lattice, &task->plan->model, SHARE_BITS);
    pw_lane_table_set_clock(&mixture->table, mixture->rates.ticks_per_time);
    list_choices(&mixture->choices, lattice);
    return &mixture->table.kernel;
}

#endif
