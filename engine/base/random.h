/* Random streams. Philox, a counter-based generator, gives each attempt its own seeds; the moves
 * then come from Doty-Humphrey's SFC32, which needs only adds and shifts and so suits vectors.
 */
#ifndef ENGINE_RANDOM_H
#define ENGINE_RANDOM_H

#include <stdint.h>

struct random {
    uint32_t a, b, c, counter;
};

struct seeds {
    struct random moves;
    uint32_t medium[2]; /* which of the endless media this walk gets */
    uint64_t start;     /* where on it the walk starts */
};

struct seeds pw_seeds_for(uint64_t seed, uint32_t stage, uint32_t set, uint64_t cluster,
                          uint32_t attempt);

static inline uint32_t random_next(struct random *random) {
    uint32_t result = random->a + random->b + random->counter++;
    random->a = random->b ^ (random->b >> 9);
    random->b = random->c + (random->c << 3);
    random->c = ((random->c << 21) | (random->c >> 11)) + result;
    return result;
}

/* Exactly uniform below `bound`. */
static inline uint32_t random_below(struct random *random, uint32_t bound) {
    uint32_t spare = (0 - bound) % bound;
    for (;;) {
        uint64_t product = (uint64_t)random_next(random) * bound;
        if ((uint32_t)product >= spare)
            return (uint32_t)(product >> 32);
    }
}

/* 53 of these 64 random bits as a number in [0, 1). */
static inline double random_fraction(uint64_t bits) {
    return (double)(bits >> 11) * 0x1p-53;
}

static inline double random_uniform(struct random *random) {
    uint64_t high = random_next(random);
    return random_fraction(high << 32 | random_next(random));
}

#endif
