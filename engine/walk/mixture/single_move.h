/* One move of one walker, outside the rounds. Include a simd_PATH.h first. */
#ifndef ENGINE_MIXTURE_SINGLE_MOVE_H
#define ENGINE_MIXTURE_SINGLE_MOVE_H

#include "walk/mixture/rates.h"
#include "walk/neighbours.h"

struct single_move {
    int direction;
    uint32_t surroundings; /* of the site that it leaves, which index the rates */
};

/* The move from the site with this key, once no draw has chosen it. */
static inline struct single_move draw_single_move(const struct rates *rates,
                                                  const struct lattice *lattice, struct key key,
                                                  struct random *random) {
    uint32_t sigma2 = sigma1_directions(lattice, key) ^ ((1U << lattice->directions) - 1);
    uint32_t surroundings = rates_own(rates, lattice, key) + (uint32_t)__builtin_popcount(sigma2);
    int direction = pw_rates_leftover(rates, lattice->directions, surroundings, sigma2, random);
    return (struct single_move){direction, surroundings};
}

#endif
