/* When a walker leaves the sigma1 directions, which is seldom if r is small.
 *
 * Let a site have z sigma1 directions out of n, and let each of the others weigh w times as much.
 * The odds of a sigma2 move are then (n - z) w / z. The kernel gets them by thinning. Before each
 * sigma1 move come trials, at odds of (n - 1) w whatever the site, so the number of moves between
 * two can be drawn ahead. A trial takes each sigma2 direction with chance 1 / (z (n - 1)), and
 * otherwise does nothing and takes no time.
 */
#ifndef ENGINE_TRAP_LEAKS_H
#define ENGINE_TRAP_LEAKS_H

#include "base/random.h"
#include "percwalk.h"

struct leaks {
    uint32_t directions;
    double spacing; /* 1 / ln(1 + the odds of a trial) */
};

struct leaks pw_leaks_for(const pw_model *model, int directions);

/* How many sigma1 moves come before the next trial. */
int64_t pw_leaks_gap(const struct leaks *leaks, struct random *random);

/* The direction in which a trial leaks, or -1. `sigma1` has a bit per direction, and is not 0. */
int pw_leaks_try(const struct leaks *leaks, uint32_t sigma1, struct random *random);

#endif
