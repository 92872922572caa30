/* The image kernel's inner loop, written once for every CPU path.
 *
 * Include it after a simd_PATH.h, and after defining vec_equal and vec_sign (each lane's top bit in
 * all its bits). A step has no branch but the one for ties, which is taken once in 2^31 steps.
 */
#ifndef ENGINE_STRIDE_H
#define ENGINE_STRIDE_H

#include "image/crew.h"

#define TICK_BIAS 0x808080U /* keeps each axis's byte from borrowing from the next */

/* An attempted move, in each lane of a vector. */
struct move {
    vec level, axis;
    vmask past_first, past_second; /* whether the axis is above 0, and above 1 */
    vec position, cell;            /* where it would lead, along that axis and in the grid */
    vec tick;
};

ALWAYS_INLINE vec fold(vec position) {
    return position ^ vec_sign(position);
}

ALWAYS_INLINE struct move aim(struct crew *crew, const struct rule *rule, int lane) {
    const struct compass *compass = &crew->compass;
    struct vec_random random = vec_random_load(&crew->randoms, lane);
    vec word = vec_random_next(&random);
    vec_random_store(&crew->randoms, lane, &random);

    struct move move = {.level = word >> 1};
    move.past_first = vec_greater(move.level, vec_splat(rule->first_level[1] - 1));
    move.past_second = vec_greater(move.level, vec_splat(rule->first_level[2] - 1));
    vec direction = vec_add_if(move.past_first, word & 1, vec_splat(2));
    direction = vec_add_if(move.past_second, direction, vec_splat(2));
    move.axis = direction >> 1;
    move.tick = vec_lookup(compass->tick, 8, direction);

    vec from = vec_select(move.past_first, vec_load(crew->position[1] + lane),
                          vec_load(crew->position[0] + lane));
    from = vec_select(move.past_second, vec_load(crew->position[2] + lane), from);
    vec to = from + vec_lookup(compass->step, 8, direction);
    move.position = vec_select(vec_equal(to, vec_lookup(compass->beyond, 8, direction)),
                               vec_lookup(compass->reentry, 8, direction), to);

    /* The difference of two grid_offsets. */
    from = fold(from);
    to = fold(move.position);
    vec brick_bits = vec_lookup(compass->brick_bits, 8, direction);
    vec bricks = (to >> brick_bits) - (from >> brick_bits);
    move.cell = vec_load(crew->cell + lane) +
                ((to - from) << vec_lookup(compass->cell_shift, 8, direction)) +
                bricks * vec_lookup(compass->brick_jump, 8, direction);
    return move;
}

ALWAYS_INLINE void settle(struct crew *crew, int lane, const struct move *move, vmask succeeds) {
    vmask along[3] = {(vmask)~move->past_first, move->past_first ^ move->past_second,
                      move->past_second};
    for (int a = 0; a < 3; a++) {
        uint32_t *position = crew->position[a] + lane;
        vec_store(position, vec_select(succeeds & along[a], move->position, vec_load(position)));
    }
    vec_store(crew->cell + lane, vec_select(succeeds, move->cell, vec_load(crew->cell + lane)));
    vec_store(crew->moved + lane, vec_add_if(succeeds, vec_load(crew->moved + lane), move->tick));
}

/* With one conducting grade, a move succeeds unless it meets a wall. */
ALWAYS_INLINE void step_in_pores(struct crew *crew, const pw_medium *medium, int lane) {
    struct move move = aim(crew, &medium->rule, lane);
    vec word = vec_gather(medium->grid.words, move.cell >> 5);
    settle(crew, lane, &move, vec_greater(vec_splat(0), word << (~move.cell & 31)));
    vec_store(crew->tried + lane, vec_load(crew->tried + lane) + move.tick);
}

static __attribute__((noinline)) vec break_ties(struct crew *crew, int lane, uint32_t ties,
                                                vec index, vec threshold) {
    uint32_t indices[LANES];
    uint32_t thresholds[LANES];
    vec_store(indices, index);
    vec_store(thresholds, threshold);
    for (int i = 0; i < LANES; i++)
        if (ties >> i & 1)
            thresholds[i] = pw_crew_break_tie(crew, lane + i, indices[i]);
    return vec_load(thresholds);
}

ALWAYS_INLINE void step_in_grades(struct crew *crew, const pw_medium *medium, int lane,
                                  uint32_t width_bits) {
    struct move move = aim(crew, &medium->rule, lane);
    uint32_t width = 1U << width_bits;
    vec word = vec_gather(medium->grid.words, move.cell >> (5 - width_bits));
    vec there = word >> (move.cell << width_bits & 31) & ((1U << width) - 1);
    vec here = vec_load(crew->grade + lane);
    vec index = ((here << width) + there) * 4 + move.axis;
    vec threshold = vec_gather(medium->rule.thresholds, index);

    uint32_t ties = vmask_bits(vec_equal(move.level, threshold));
    if (__builtin_expect(ties != 0, 0))
        threshold = break_ties(crew, lane, ties, index, threshold);
    vmask succeeds = vec_greater(vec_splat(0), move.level - threshold);
    settle(crew, lane, &move, succeeds);
    vec_store(crew->grade + lane, vec_select(succeeds, there, here));
}

/* Each walker waits on its own loads, so the vectors take turns step by step. */
ALWAYS_INLINE void take_steps(struct crew *crew, int steps, uint32_t width_bits) {
    const pw_medium *medium = crew->medium;
    int size = crew->size;
    for (int step = 0; step < steps; step++) {
        for (int lane = 0; lane < size; lane += LANES) {
            if (width_bits == 0)
                step_in_pores(crew, medium, lane);
            else
                step_in_grades(crew, medium, lane, width_bits);
        }
    }
}

ALWAYS_INLINE void stride(struct crew *crew, int steps) {
    for (int lane = 0; lane < CREW_LANES; lane++)
        crew->moved[lane] = crew->tried[lane] = TICK_BIAS;

    switch (crew->medium->grid.width_bits) {
    case 0:
        take_steps(crew, steps, 0);
        break;
    case 1:
        take_steps(crew, steps, 1);
        break;
    case 2:
        take_steps(crew, steps, 2);
        break;
    default:
        take_steps(crew, steps, 3);
    }

    struct odometers *odometers = &crew->odometers;
    for (int lane = 0; lane < CREW_LANES; lane++) {
        for (int a = 0; a < 3; a++) {
            odometers->moved[a][lane] += (int32_t)(crew->moved[lane] >> 8 * a & 255) - 128;
            odometers->tried[a][lane] += (int32_t)(crew->tried[lane] >> 8 * a & 255) - 128;
        }
        odometers->moves[lane] += crew->moved[lane] >> 24;
    }
}

#endif
