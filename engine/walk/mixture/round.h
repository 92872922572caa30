/* The vector loop of the kernel for r > 0.
 *
 * A lane that halts (step.h) wastes its other draws, so the length of a round is part of the random
 * stream.
 */
#ifndef ENGINE_MIXTURE_ROUND_H
#define ENGINE_MIXTURE_ROUND_H

#include "walk/mixture/step.h"

enum { WORD_DRAWS = 4 };

/* A round's counts are bytes that start in the middle of their range. */
enum { ZERO_COUNT = 128 };

/* Each stage of a step waits for the one before. So with two groups, the hashing for the other's
 * next step goes between them, and this one's is already done. */
ALWAYS_INLINE void take_step(const struct mixture *mixture, struct group *group, bvec draw,
                             struct group *other, const int directions) {
    const struct lattice *lattice = &mixture->table.lattice;
    const int hashes = other ? directions : 0;
    if (!other)
        hash_neighbours(lattice, group, 0, directions);
    hash_neighbours(lattice, other, 0, hashes / 6);
    struct step step = look_up_shares(&mixture->rates, group, directions);
    hash_neighbours(lattice, other, hashes / 6, hashes / 2);
    choose(group, &step, draw, directions);
    hash_neighbours(lattice, other, hashes / 2, hashes * 2 / 3);
    move_keys(&mixture->choices, group, &step, directions);
    hash_neighbours(lattice, other, hashes * 2 / 3, hashes);
    charge(mixture, group, &step, directions);
}

ALWAYS_INLINE void draw_word(struct lane_randoms *randoms, int first, bvec draws[WORD_DRAWS]) {
    vec words[GROUP_VECTORS];
    for (int i = 0; i < GROUP_VECTORS; i++) {
        struct vec_random random = vec_random_load(randoms, first + i * LANES);
        words[i] = vec_random_next(&random);
        vec_random_store(randoms, first + i * LANES, &random);
    }
    bvec_split(words, draws);
}

ALWAYS_INLINE vec top_up(struct lanes *lanes, int first) {
    const vec budget = vec_load(lanes->budget + first), stock = vec_load(lanes->stock + first);
    const vec room = (INT32_MAX - budget) / MOVE_TICKS;
    const vec added = vec_select(vec_greater(room, stock), stock, room);
    vec_store(lanes->stock + first, stock - added);
    return budget + added * MOVE_TICKS;
}

ALWAYS_INLINE bmask load_truths(const uint32_t *truths) {
    vec words[GROUP_VECTORS];
    for (int i = 0; i < GROUP_VECTORS; i++)
        words[i] = vec_load(truths + i * LANES);
    return bmask_positive(words);
}

ALWAYS_INLINE void load_group(struct lanes *lanes, int first, struct group *group,
                              const int directions) {
    for (int i = 0; i < GROUP_VECTORS; i++) {
        group->a[i] = vec_load(lanes->a + first + i * LANES);
        group->b[i] = vec_load(lanes->b + first + i * LANES);
        group->budget[i] = top_up(lanes, first + i * LANES);
    }
    group->walking = bmask_positive(group->budget);
    group->on_sigma2 = load_truths(lanes->on_sigma2 + first);
    group->redraws = load_truths(lanes->redraws + first);
    UNROLL
    for (int counter = 0; counter <= directions / 2; counter++)
        group->counts[counter] = bvec_splat(ZERO_COUNT);
}

/* Returns the lanes that are still walking. */
ALWAYS_INLINE lane_set store_group(struct lanes *lanes, int first, const struct group *group,
                                   const int directions) {
    lane_set walking = 0;
    for (int i = 0; i < GROUP_VECTORS; i++) {
        const int lane = first + i * LANES;
        vec_store(lanes->a + lane, group->a[i]);
        vec_store(lanes->b + lane, group->b[i]);
        vec_store(lanes->budget + lane, group->budget[i]);
        vec_store(lanes->on_sigma2 + lane, bvec_widen(group->on_sigma2, i));
        vec_store(lanes->redraws + lane, bvec_widen(group->redraws, i));
        UNROLL
        for (int counter = 0; counter <= directions / 2; counter++) {
            uint32_t *sums = lanes->counters[counter] + lane;
            vec_store(sums, vec_load(sums) + bvec_widen(group->counts[counter], i) - ZERO_COUNT);
        }
        vmask truths = vec_greater(bvec_widen(group->walking, i), vec_splat(0));
        walking |= (lane_set)vmask_bits(truths) << lane;
    }
    return walking;
}

/* One round for the first `count` groups. Returns the lanes that are still walking. */
ALWAYS_INLINE lane_set walk_round(struct mixture *mixture, const int count, const int directions) {
    struct group groups[2];
    UNROLL
    for (int g = 0; g < count; g++)
        load_group(&mixture->lanes, g * GROUP_LANES, &groups[g], directions);

    if (count == 2)
        hash_neighbours(&mixture->table.lattice, &groups[0], 0, directions);

    for (int word = 0; word < mixture->words; word++) {
        bvec draws[2][WORD_DRAWS];
        UNROLL
        for (int g = 0; g < count; g++)
            draw_word(&mixture->table.random, g * GROUP_LANES, draws[g]);
#pragma GCC unroll 1 /* so that the loop stays in the cache of decoded instructions */
        for (int step = 0; step < WORD_DRAWS; step++) {
            UNROLL
            for (int g = 0; g < count; g++)
                take_step(mixture, &groups[g], draws[g][step], count == 2 ? &groups[1 - g] : NULL,
                          directions);
        }
    }

    lane_set walking = 0;
    UNROLL
    for (int g = 0; g < count; g++)
        walking |= store_group(&mixture->lanes, g * GROUP_LANES, &groups[g], directions);
    return walking;
}

#endif
