/* The kernel for long walks with very small r. Each trap_PATH.c compiles it for one CPU path.
 *
 * Nearly every move stays within a cluster of sigma1, on sites seen before. Those moves are steps
 * on a window, as quick as for r = 0. The others are made one at a time: leaks (leaks.h), and
 * moves from a site that is sigma2 or has no sigma1 direction, whose cell stays 0.
 *
 * No round may pass a trial or a row's time. A walk that is within a round's reach of one creeps up
 * to it alone. That, and the symbols that a parked walker wastes, make the length of a round and
 * the size of a window part of the random stream.
 */
#ifndef ENGINE_TRAP_KERNEL_H
#define ENGINE_TRAP_KERNEL_H

#include <stdlib.h>

#include "base/pages.h"
#include "walk/lane_table.h"
#include "walk/mixture/single_move.h"
#include "walk/step_round.h"
#include "walk/trap/leaks.h"
#include "walk/trap/window.h"

/* Rough costs in nanoseconds. */
enum { EVENT_EFFORT = 50, BLOCK_EFFORT = 400 };

enum { ROUND_WORDS = 5, ROUND_STEPS = ROUND_WORDS * WORD_STEPS };

/* A walker that is this long on its own sits out a round, parked, so that the kernel can return. */
enum { MOST_EVENTS = 256 };

/* A place is an index into all the windows' cells. Free lanes park on 0, which is a corner. */
enum { TICK_BITS = 32, ALL_CELLS = WIDTH * WINDOW_CELLS };

/* What a walk may spend before it must creep. */
struct budget {
    int64_t ticks, moves;
};

struct trap {
    struct lane_table table;
    uint32_t reach; /* the most ticks that a round can take */

    uint64_t states[WIDTH];
    struct budget left[WIDTH], given[WIDTH]; /* now, and when it was set */

    struct step_table steps;
    struct leaks leaks;
    struct rates rates;
    uint8_t *cells;
    struct window_shape shape;
    struct window windows[WIDTH];
};

/* A lane while it is attended to. */
struct lane_state {
    struct walk *walk;
    struct window *window;
    struct random random;
    uint32_t index; /* in the window */
    int64_t gap;    /* sigma1 moves before the next trial */
};

static void make_move(const struct trap *trap, struct lane_state *attended,
                      struct single_move move) {
    attended->index += (uint32_t)trap->shape.distances[move.direction];
    attended->walk->clock += trap->rates.exact_ticks[move.surroundings];
    attended->walk->moves++;
}

/* For a walker on a cell of 0: moves the window or fills in a block, or else makes one move. */
static void unpark(struct trap *trap, struct lane_state *attended) {
    const struct lattice *lattice = &trap->table.lattice;
    struct spot spot = window_spot(&trap->shape, attended->index);
    struct key key = lattice_offset(lattice, attended->window->key, spot.x);
    if (window_is_rim(&trap->shape, spot)) {
        int64_t x[BLOCK_AXES] = {0};
        pw_window_locate(attended->window, &trap->shape, spot, x);
        pw_window_open(attended->window, &trap->shape, key, x);
        attended->index = trap->shape.middle;
        return;
    }
    if (window_fill(attended->window, &trap->shape, spot)) {
        trap->table.effort += BLOCK_EFFORT;
        return;
    }
    make_move(trap, attended, draw_single_move(&trap->rates, lattice, key, &attended->random));
}

static void try_to_leak(const struct trap *trap, struct lane_state *attended, uint32_t sigma1) {
    int direction = pw_leaks_try(&trap->leaks, sigma1, &attended->random);
    attended->gap = pw_leaks_gap(&trap->leaks, &attended->random);
    uint32_t count2 = trap->leaks.directions - (uint32_t)__builtin_popcount(sigma1);
    if (direction >= 0)
        make_move(trap, attended, (struct single_move){direction, count2});
}

/* Takes the steps of one random word, or stops at a trial or once it has spent `most` ticks. */
static void creep(const struct trap *trap, struct lane_state *attended, uint64_t most) {
    uint32_t word = random_next(&attended->random);
    uint64_t state = state_at(attended->index, TICK_BITS);
    for (int step = 0; step < WORD_STEPS && state_ticks(state, TICK_BITS) < most &&
                       state_moves(state, TICK_BITS) < attended->gap;
         step++, word >>= SYMBOL_BITS)
        state += step_table_addend(&trap->steps,
                                   attended->window->cells[state_place(state, TICK_BITS)], word);
    attended->index = (uint32_t)state_place(state, TICK_BITS);
    attended->gap -= state_moves(state, TICK_BITS);
    attended->walk->moves += state_moves(state, TICK_BITS);
    attended->walk->clock += state_ticks(state, TICK_BITS);
}

static void sample_rows(struct trap *trap, int lane, const struct lane_state *attended) {
    int64_t x[PW_MAX_DIMENSION] = {0};
    pw_window_locate(attended->window, &trap->shape, window_spot(&trap->shape, attended->index), x);
    pw_lane_table_sample(&trap->table, lane, x, 0, true);
}

/* Brings a walk to where it can take a round, or to its end. */
static __attribute__((noinline)) pw_status attend(struct trap *trap, int lane) {
    struct lane_table *table = &trap->table;
    const uint32_t first = (uint32_t)lane * WINDOW_CELLS;
    struct lane_state attended = {&table->walks[lane], &trap->windows[lane],
                                  lane_random(&table->random, lane),
                                  (uint32_t)state_place(trap->states[lane], TICK_BITS) - first,
                                  trap->left[lane].moves + ROUND_STEPS};
    attended.walk->clock += (uint64_t)(trap->given[lane].ticks - trap->left[lane].ticks);
    attended.walk->moves += (uint64_t)(trap->given[lane].moves - trap->left[lane].moves);

    uint64_t ticks;
    for (int events = 0;; events++) {
        uint32_t cell = attended.window->cells[attended.index];
        ticks = lane_table_ticks_left(table, lane, INT64_MAX);
        table->effort += EVENT_EFFORT;
        if (ticks == 0) {
            sample_rows(trap, lane, &attended);
            if (lane_table_is_sampled(table, lane)) {
                trap->states[lane] = 0;
                return pw_lane_table_report(table, lane);
            }
        } else if (cell == 0) {
            if (events >= MOST_EVENTS)
                break;
            unpark(trap, &attended);
        } else if (attended.gap == 0) {
            try_to_leak(trap, &attended, cell);
        } else if (attended.gap < ROUND_STEPS || ticks < trap->reach) {
            creep(trap, &attended, ticks);
        } else {
            break;
        }
    }
    lane_set_random(&table->random, lane, attended.random);
    trap->states[lane] = state_at(first + attended.index, TICK_BITS);
    trap->left[lane].ticks = trap->given[lane].ticks = (int64_t)ticks - trap->reach;
    trap->left[lane].moves = trap->given[lane].moves = attended.gap - ROUND_STEPS;
    return PW_OK;
}

static pw_status start(struct lane_table *table, int lane, const struct seeds *seeds) {
    struct trap *trap = (struct trap *)table;
    struct key key = pw_lattice_start(&table->lattice, &table->task->plan->model, seeds);
    pw_window_open(&trap->windows[lane], &trap->shape, key, (int64_t[BLOCK_AXES]){0});
    trap->states[lane] = state_at((uint32_t)lane * WINDOW_CELLS + trap->shape.middle, TICK_BITS);

    struct random random = seeds->moves;
    int64_t moves = pw_leaks_gap(&trap->leaks, &random) - ROUND_STEPS;
    lane_set_random(&table->random, lane, random);
    trap->left[lane] = trap->given[lane] = (struct budget){0, moves};
    return attend(trap, lane);
}

/* Not inlined, so that every walker has a register to itself. */
static __attribute__((noinline)) void step_all(struct trap *trap) {
    const struct step_map map = {.base = (uintptr_t)trap->cells, .tick_bits = TICK_BITS};
    struct steppers steppers = load_steppers(trap->states, &trap->table.random);
    take_steps(&trap->steps, map, &steppers, ROUND_WORDS);
    store_steppers(&steppers, trap->states, &trap->table.random);
    trap->table.effort += ROUND_STEPS * WIDTH;
}

/* Takes the round's costs out of the states. Returns a bit for each lane that needs attention. */
static uint32_t charge_lanes(struct trap *trap) {
    uint32_t lanes = 0;
    UNROLL
    for (int lane = 0; lane < WIDTH; lane++) {
        struct budget *left = &trap->left[lane];
        uint64_t state = trap->states[lane], place = state_place(state, TICK_BITS);
        left->ticks -= state_ticks(state, TICK_BITS);
        left->moves -= state_moves(state, TICK_BITS);
        trap->states[lane] = state_at(place, TICK_BITS);
        lanes |= (uint32_t)((left->ticks | left->moves | (trap->cells[place] - 1)) < 0) << lane;
    }
    return lanes;
}

static pw_status take_round(struct lane_table *table) {
    struct trap *trap = (struct trap *)table;
    step_all(trap);
    pw_status status = PW_OK;
    for (lane_set lanes = charge_lanes(trap) & table->busy; lanes && status == PW_OK;)
        status = attend(trap, next_lane(&lanes));
    return status;
}

static pw_status trap_run(struct kernel *kernel, uint64_t effort) {
    return lane_table_run(kernel, effort, (struct lane_table_calls){NULL, start, take_round});
}

static void trap_destroy(struct kernel *kernel) {
    pw_pages_free(((struct trap *)kernel)->cells, ALL_CELLS);
    free(kernel);
}

static void list_steps(struct trap *trap) {
    const int directions = trap->table.lattice.directions;
    uint32_t ticks[CELL_BITS + 1] = {0};
    for (int count2 = 0; count2 < directions; count2++)
        ticks[directions - count2] = (uint32_t)trap->rates.exact_ticks[count2];
    pw_step_table_fill(&trap->steps, 0, directions, trap->shape.distances, ticks, TICK_BITS);
    trap->reach = ROUND_STEPS * ticks[1];
}

static struct kernel *trap_new(const struct task *task) {
    const pw_model *model = &task->plan->model;
    struct trap *trap =
        pw_lane_table_new(sizeof *trap, task, (struct kernel){trap_run, trap_destroy, WIDTH, 0});
    if (!trap)
        return NULL;
    trap->cells = pw_pages_new(ALL_CELLS, PAGES_DENSE);
    if (!trap->cells) {
        free(trap);
        return NULL;
    }
    const struct lattice *lattice = &trap->table.lattice;
    trap->table.kernel.memory += ALL_CELLS;
    trap->leaks = pw_leaks_for(model, lattice->directions);
    pw_rates_init(&trap->rates, lattice, model, 0);
    pw_lane_table_set_clock(&trap->table, trap->rates.ticks_per_time);
    pw_window_shape_init(&trap->shape, lattice, model);
    for (int lane = 0; lane < WIDTH; lane++)
        trap->windows[lane].cells = trap->cells + (size_t)lane * WINDOW_CELLS;
    list_steps(trap);
    return &trap->table.kernel;
}

#endif
