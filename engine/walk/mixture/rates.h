/* The move rule for two components (r > 0), as tables for the vector loop and exactly.
 *
 * The rule depends only on a site's surroundings: how many of its neighbours or bonds are sigma2,
 * and, for sites, its own component. A draw is a random byte. The tables give each direction a
 * whole share of its 256 values, rounded down. The few values left over stand for the fractions
 * that the rounding cut off, and a second draw shares those out in the same way. What that leaves
 * over, pw_rates_leftover resolves in doubles. So the probabilities are exact however small r is.
 */
#ifndef ENGINE_RATES_H
#define ENGINE_RATES_H

#include "base/random.h"
#include "walk/lattice.h"

enum { SURROUNDINGS = 32 };

/* A draw's last value is always left over, so that the sum of the shares fits in a byte. */
enum { DRAWS = 2, DRAW_VALUES = 256 };

/* The quickest move takes MOVE_TICKS. Times are rounded up, so by under 1e-6, and ties hold. A
 * move longer than MOST_TICKS has no shares: all its values are left over. */
enum { MOVE_TICKS = 1 << 20, MOST_TICKS = 1 << 30 };

struct rates {
    /* Of a sigma1 and a sigma2 direction. */
    uint8_t share1[DRAWS][SURROUNDINGS], share2[DRAWS][SURROUNDINGS];
    uint32_t ticks[SURROUNDINGS];
    double lost1[SURROUNDINGS], lost2[SURROUNDINGS]; /* chances, once no draw has chosen */
    fixed exact_ticks[SURROUNDINGS];
    uint32_t ticks_per_time;
    uint32_t on_sigma2; /* what standing on sigma2 adds to the index of the surroundings */
};

/* Lists shares for the first `draws` draws. With none, every move is left over. */
void pw_rates_init(struct rates *rates, const struct lattice *lattice, const pw_model *model,
                   int draws);

/* What a site's own component adds to the index of its surroundings. */
static inline uint32_t rates_own(const struct rates *rates, const struct lattice *lattice,
                                 struct key key) {
    return lattice_is_sigma1(lattice, key) ? 0 : rates->on_sigma2;
}

/* Chooses the direction of a move that no draw has chosen. `sigma2` has a bit per direction. */
int pw_rates_leftover(const struct rates *rates, int directions, uint32_t surroundings,
                      uint32_t sigma2, struct random *random);

#endif
