/* The state of the plane's kernel, and its two ways to step: all lanes at once, or one alone.
 * Include a simd_PATH.h first.
 */
#ifndef ENGINE_PLANE_LANES_H
#define ENGINE_PLANE_LANES_H

#include "walk/lane_table.h"
#include "walk/plane/cells.h"
#include "walk/step_round.h"

enum { CREEP_EFFORT = 50 }; /* nanoseconds, roughly */

enum { MOST_ROUNDS = 64 }; /* at one go */

struct plane {
    struct lane_table table;
    int words;      /* in a round */
    uint32_t reach; /* the most ticks that one can take */

    uint64_t states[WIDTH];
    uint32_t budgets[WIDTH]; /* ticks left before the walk needs attention; signed */
    uint32_t charged[WIDTH]; /* what they were when the walk's clock was brought up to date */
    uint32_t moves[WIDTH];   /* since then */
    struct patch patches[WIDTH];

    uint8_t idle_row[ROW_BYTES]; /* where free lanes park */
    struct blocks blocks;
    struct cell_maps maps;
};

static uint8_t *cell_of(uint64_t state) {
    return (uint8_t *)state_place(state, PLANE_TICK_BITS); /* NOLINT(performance-no-int-to-ptr) */
}

static void put_on(struct plane *plane, int lane, const uint8_t *cell) {
    plane->states[lane] = state_at((uintptr_t)cell, PLANE_TICK_BITS);
}

static void observe_move(const struct plane *plane, int lane, const uint8_t *from, uint64_t state) {
    const uint8_t *bytes = plane->maps.bytes, *to = cell_of(state);
    struct first_visit visit = {.id = (uint32_t)(to - bytes), .parent = (uint32_t)(from - bytes)};
    while (plane->maps.distances[*from / LEFT_EDGE][visit.direction] != to - from)
        visit.direction++;
    pw_lane_table_observe(&plane->table, lane, state_ticks(state, PLANE_TICK_BITS), visit);
}

/* One lane takes the steps of one random word, or stops once its state holds `most` ticks. */
static uint64_t creep(struct plane *plane, int lane, uint64_t state, uint64_t most) {
    const bool observed = plane->table.task->observe;
    struct random random = lane_random(&plane->table.random, lane);
    uint32_t word = random_next(&random);
    lane_set_random(&plane->table.random, lane, random);
    for (int step = 0; step < WORD_STEPS && state_ticks(state, PLANE_TICK_BITS) < most; step++) {
        const uint8_t *from = cell_of(state);
        state += step_table_addend(&plane->maps.steps, *from, word >> step * SYMBOL_BITS);
        uint8_t *mark = cell_of(state) + MARK_OFFSET;
        if (observed && !*mark)
            observe_move(plane, lane, from, state);
        *mark = MARK;
    }
    plane->table.effort += CREEP_EFFORT;
    return state;
}

static void catch_up(struct plane *plane, int lane) {
    plane->table.walks[lane].clock += plane->charged[lane] - plane->budgets[lane];
    plane->table.walks[lane].moves += plane->moves[lane];
    plane->charged[lane] = plane->budgets[lane];
    plane->moves[lane] = 0;
}

/* Takes a round's costs out of the states. Returns a bit for each lane that has used up its budget,
 * or that was parked all along. */
ALWAYS_INLINE lane_set charge_lanes(struct plane *plane, uint64_t states[WIDTH]) {
    _Alignas(CACHE_LINE) uint32_t costs[WIDTH];
    UNROLL
    for (int lane = 0; lane < WIDTH; lane++) {
        ((volatile uint32_t *)costs)[lane] = (uint32_t)states[lane];
        states[lane] = state_at(state_place(states[lane], PLANE_TICK_BITS), PLANE_TICK_BITS);
    }
    uint32_t lanes = 0;
    for (int first = 0; first < WIDTH; first += LANES) {
        vec cost = vec_load(costs + first);
        vec moves = (cost >> PLANE_TICK_BITS) % (1U << MOVE_BITS);
        vec budget = vec_load(plane->budgets + first) - cost % (1U << PLANE_TICK_BITS);
        vec_store(plane->moves + first, vec_load(plane->moves + first) + moves);
        vec_store(plane->budgets + first, budget);
        lanes |= vmask_bits(vec_greater(vec_splat(0), budget | (moves - 1))) << first;
    }
    return lanes & plane->table.busy;
}

/* Takes rounds until some lanes need attention, or a few have passed, and returns those lanes. Not
 * inlined, so that every walker has a register to itself. */
static __attribute__((noinline)) lane_set step_all(struct plane *plane) {
    const struct step_map map = {0, PLANE_TICK_BITS, MARK_OFFSET, MARK};
    struct steppers steppers = load_steppers(plane->states, &plane->table.random);
    lane_set lanes;
    int rounds = 0;
    do {
        take_steps(&plane->maps.steps, map, &steppers, plane->words);
        lanes = charge_lanes(plane, steppers.states);
    } while (++rounds < MOST_ROUNDS && !lanes);
    store_steppers(&steppers, plane->states, &plane->table.random);
    plane->table.effort += (uint64_t)rounds * (uint64_t)plane->words * WORD_STEPS * WIDTH;
    return lanes;
}

/* One round of the same steps, for an observer. */
static lane_set creep_all(struct plane *plane) {
    for (lane_set lanes = plane->table.busy; lanes;) {
        int lane = next_lane(&lanes);
        catch_up(plane, lane);
        for (int word = 0; word < plane->words; word++)
            plane->states[lane] = creep(plane, lane, plane->states[lane], UINT64_MAX);
    }
    return charge_lanes(plane, plane->states);
}

#endif
