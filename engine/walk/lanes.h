/* A random stream for each of a kernel's lanes, laid out for vectors to load. */
#ifndef ENGINE_LANES_H
#define ENGINE_LANES_H

#include "work/queue.h"

enum { CACHE_LINE = 64 };

struct lane_randoms {
    _Alignas(CACHE_LINE) uint32_t a[MAX_LANES], b[MAX_LANES], c[MAX_LANES], counter[MAX_LANES];
};

static inline struct random lane_random(const struct lane_randoms *lanes, int lane) {
    return (struct random){lanes->a[lane], lanes->b[lane], lanes->c[lane], lanes->counter[lane]};
}

static inline void lane_set_random(struct lane_randoms *lanes, int lane, struct random random) {
    lanes->a[lane] = random.a;
    lanes->b[lane] = random.b;
    lanes->c[lane] = random.c;
    lanes->counter[lane] = random.counter;
}

#endif
