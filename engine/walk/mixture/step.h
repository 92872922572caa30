/* One step of a group of lanes (r > 0), in stages that round.h puts in order.
 *
 * A step hashes the site's neighbours afresh, so a walk stores nothing and never misses the cache.
 * Only keys and clocks need words; the direction is chosen in bytes, for more lanes at a time.
 *
 * A step makes one draw (rates.h). If that is left over the walker stays, and its next step makes
 * the second. A lane halts when that is left over too, or when its budget of time runs out.
 */
#ifndef ENGINE_MIXTURE_STEP_H
#define ENGINE_MIXTURE_STEP_H

#include "walk/mixture/lanes.h"

/* A group's lanes during a round. */
struct group {
    vec a[GROUP_VECTORS], b[GROUP_VECTORS], budget[GROUP_VECTORS];
    bvec counts[COUNTERS];
    bmask walking, redraws, on_sigma2, sigma2[MAX_DIRECTIONS];
};

/* What the stages hand on. */
struct step {
    bvec surroundings, share1, share2, choice;
    bmask moved;
};

/* Adds 1 where the mask is true. */
ALWAYS_INLINE bvec bvec_count(bmask mask, bvec counts) {
    return counts - mask;
}

ALWAYS_INLINE unsigned rate_rows(const int directions) {
    return directions <= 6 ? 16 : SURROUNDINGS;
}

/* For the directions from `first` up to `end`. */
ALWAYS_INLINE void hash_neighbours(const struct lattice *lattice, struct group *group,
                                   const int first, const int end) {
    UNROLL
    for (int k = first; k < end; k++) {
        vmask sigma2[GROUP_VECTORS];
        for (int i = 0; i < GROUP_VECTORS; i++) {
            vec hash = group->a[i] + lattice->probe_a[k];
            hash = LATTICE_PREMIX(hash) + (group->b[i] + lattice->probe_b[k]);
            sigma2[i] = vec_greater(LATTICE_MIX(hash), vec_splat(lattice->last_sigma1));
        }
        group->sigma2[k] = bmask_narrow(sigma2);
    }
}

ALWAYS_INLINE struct step look_up_shares(const struct rates *rates, const struct group *group,
                                         const int directions) {
    const unsigned rows = rate_rows(directions);
    bvec index = group->on_sigma2 & (uint8_t)rates->on_sigma2;
    UNROLL
    for (int k = 0; k < directions; k++)
        index = bvec_count(group->sigma2[k], index);
    return (struct step){
        .surroundings = index,
        .share1 = bvec_select(group->redraws, bvec_lookup(rates->share1[1], rows, index),
                              bvec_lookup(rates->share1[0], rows, index)),
        .share2 = bvec_select(group->redraws, bvec_lookup(rates->share2[1], rows, index),
                              bvec_lookup(rates->share2[0], rows, index))};
}

/* The move goes in the first direction whose bound is above the draw, as signed numbers. */
ALWAYS_INLINE void choose(struct group *group, struct step *step, bvec draw, const int directions) {
    draw = bvec_select(group->walking, draw, bvec_splat(INT8_MAX));
    bvec bound = bvec_splat((uint8_t)INT8_MIN);
    bmask arrival = group->sigma2[0];
    UNROLL
    for (int k = 0; k < directions; k++) {
        bound += bvec_select(group->sigma2[k], step->share2, step->share1);
        step->moved = bvec_greater(bound, draw);
        step->choice = bvec_count(step->moved, step->choice);
        arrival = bvec_select(step->moved, arrival,
                              k + 1 < directions ? group->sigma2[k + 1] : group->on_sigma2);
    }
    group->on_sigma2 = arrival;
}

ALWAYS_INLINE void move_keys(const struct choices *choices, struct group *group,
                             const struct step *step, const int directions) {
    const unsigned rows = directions < 8 ? 8 : PADDED_DIRECTIONS;
    for (int i = 0; i < GROUP_VECTORS; i++) {
        const vec choice = bvec_widen(step->choice, i);
        group->a[i] += vec_lookup(choices->a, rows, choice);
        group->b[i] += vec_lookup(choices->b, rows, choice);
    }
}

ALWAYS_INLINE void charge(const struct mixture *mixture, struct group *group,
                          const struct step *step, const int directions) {
    group->counts[0] = bvec_count(step->moved, group->counts[0]);
    UNROLL
    for (int axis = 0; axis < directions / 2; axis++)
        group->counts[axis + 1] +=
            bvec_lookup(mixture->choices.ways[axis], PADDED_DIRECTIONS, step->choice);

    /* With no move the row is the last, which is blank. */
    const bvec row = step->surroundings | ~step->moved;
    for (int i = 0; i < GROUP_VECTORS; i++)
        group->budget[i] -=
            vec_lookup(mixture->rates.ticks, rate_rows(directions), bvec_widen(row, i));
    group->walking = (step->moved | ~group->redraws) & bmask_positive(group->budget);
    group->redraws = ~step->moved;
}

#endif
