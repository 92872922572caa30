/* Vector operations that read the same on every CPU path. Each simd_PATH.h ends by including it. */
#ifndef ENGINE_SIMD_COMMON_H
#define ENGINE_SIMD_COMMON_H

#include <string.h>

#include "walk/lanes.h"

/* With a sanitizer's checks in them, the unrolled loops would take minutes to compile. */
#ifdef PW_SANITIZED
#define ALWAYS_INLINE static inline
#define UNROLL
#else
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 32")
#endif

static inline vec vec_load(const uint32_t *words) {
    vec v;
    memcpy(&v, words, sizeof v);
    return v;
}

static inline void vec_store(uint32_t *words, vec v) {
    memcpy(words, &v, sizeof v);
}

struct vec_random {
    vec a, b, c, counter;
};

static inline struct vec_random vec_random_load(const struct lane_randoms *lanes, int first) {
    return (struct vec_random){vec_load(lanes->a + first), vec_load(lanes->b + first),
                               vec_load(lanes->c + first), vec_load(lanes->counter + first)};
}

static inline void vec_random_store(struct lane_randoms *lanes, int first,
                                    const struct vec_random *random) {
    vec_store(lanes->a + first, random->a);
    vec_store(lanes->b + first, random->b);
    vec_store(lanes->c + first, random->c);
    vec_store(lanes->counter + first, random->counter);
}

/* random_next in every lane. */
static inline vec vec_random_next(struct vec_random *random) {
    vec result = random->a + random->b + random->counter;
    random->counter += 1;
    random->a = random->b ^ (random->b >> 9);
    random->b = random->c + (random->c << 3);
    random->c = ((random->c << 21) | (random->c >> 11)) + result;
    return result;
}

#endif
