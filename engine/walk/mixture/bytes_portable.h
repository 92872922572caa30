/* Vectors of bytes in plain C, for any CPU, and the definition of what bytes_avx2.h and
 * bytes_avx512.h must compute. A `bvec` has a byte for each lane of GROUP_VECTORS `vec`s, in an
 * order of the path's own choosing. C's own operators work on it, modulo 256.
 */
#ifndef ENGINE_MIXTURE_BYTES_H
#define ENGINE_MIXTURE_BYTES_H

#include "walk/simd_portable.h"

enum { GROUP_VECTORS = 4 };

typedef uint8_t bvec __attribute__((vector_size(GROUP_VECTORS)));
typedef int8_t signed_bvec __attribute__((vector_size(GROUP_VECTORS)));
typedef bvec bmask; /* all ones or 0 in each lane */

static inline bvec bvec_splat(uint8_t x) {
    return (bvec){0} + x;
}

/* Compares as signed numbers. */
static inline bmask bvec_greater(bvec a, bvec b) {
    return (bmask)((signed_bvec)a > (signed_bvec)b);
}

static inline bvec bvec_select(bmask mask, bvec yes, bvec no) {
    return no ^ ((yes ^ no) & mask);
}

/* table[index], where size is a constant, 16 or 32, and the index is below it. */
static inline bvec bvec_lookup(const uint8_t *table, unsigned size, bvec index) {
    uint8_t in[GROUP_VECTORS], out[GROUP_VECTORS];
    memcpy(in, &index, sizeof in);
    for (int i = 0; i < GROUP_VECTORS; i++)
        out[i] = table[in[i] % size];
    memcpy(&index, out, sizeof out);
    return index;
}

static inline bmask bmask_narrow(const vmask masks[GROUP_VECTORS]) {
    bmask narrow;
    for (int i = 0; i < GROUP_VECTORS; i++)
        narrow[i] = (uint8_t)masks[i];
    return narrow;
}

/* Where these signed numbers are above 0. */
static inline bmask bmask_positive(const vec numbers[GROUP_VECTORS]) {
    bmask positive;
    for (int i = 0; i < GROUP_VECTORS; i++)
        positive[i] = (uint8_t)vec_greater(numbers[i], 0);
    return positive;
}

/* The lanes of one of the group's vectors, as numbers from 0 to 255. */
static inline vec bvec_widen(bvec a, int vector) {
    return a[vector];
}

/* Deals out each lane's word, from its low byte up. */
static inline void bvec_split(const vec words[GROUP_VECTORS], bvec bytes[4]) {
    for (int byte = 0; byte < 4; byte++)
        for (int i = 0; i < GROUP_VECTORS; i++)
            bytes[byte][i] = (uint8_t)(words[i] >> 8 * byte);
}

#endif
