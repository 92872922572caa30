/* The vector primitives, for a vector of one lane: plain C for any CPU, and the definition of what
 * simd_avx2.h and simd_avx512.h must compute. A kernel's body is written once against these
 * names; C's own operators work on a `vec` too, as on uint32_t.
 */
#ifndef ENGINE_SIMD_H
#define ENGINE_SIMD_H

#include <stdint.h>

enum { LANES = 1 };

typedef uint32_t vec;
typedef uint32_t vmask; /* a truth per lane; & and | combine two */

static inline vec vec_splat(uint32_t x) {
    return x;
}

/* Compares as signed numbers. */
static inline vmask vec_greater(vec a, vec b) {
    return 0 - (uint32_t)((int32_t)a > (int32_t)b);
}

static inline vec vec_select(vmask mask, vec yes, vec no) {
    return no ^ ((yes ^ no) & mask);
}

static inline vec vec_add_if(vmask mask, vec a, vec b) {
    return a + (b & mask);
}

/* Bit i is lane i. */
static inline uint32_t vmask_bits(vmask mask) {
    return mask & 1;
}

/* base[index], for indices below 2^31. */
static inline vec vec_gather(const uint32_t *base, vec index) {
    return base[index];
}

/* table[index % size], where size is a constant: 8, 16 or 32. */
static inline vec vec_lookup(const uint32_t *table, unsigned size, vec index) {
    return table[index % size];
}

#include "walk/simd_common.h"

#endif
