/* The vector primitives of simd_portable.h, for AVX-512. */
#ifndef ENGINE_SIMD_H
#define ENGINE_SIMD_H

#include <immintrin.h>
#include <stdint.h>

enum { LANES = 16 };

typedef uint32_t vec __attribute__((vector_size(4 * LANES)));
typedef __mmask16 vmask;

static inline vec vec_splat(uint32_t x) {
    return (vec)_mm512_set1_epi32((int)x);
}

static inline vmask vec_greater(vec a, vec b) {
    return _mm512_cmpgt_epi32_mask((__m512i)a, (__m512i)b);
}

static inline vec vec_select(vmask mask, vec yes, vec no) {
    return (vec)_mm512_mask_blend_epi32(mask, (__m512i)no, (__m512i)yes);
}

static inline vec vec_add_if(vmask mask, vec a, vec b) {
    return (vec)_mm512_mask_add_epi32((__m512i)a, mask, (__m512i)a, (__m512i)b);
}

static inline uint32_t vmask_bits(vmask mask) {
    return mask;
}

static inline vec vec_gather(const uint32_t *base, vec index) {
    /* Without optimisation GCC's intrinsic is a macro that narrows its own mask. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wsign-conversion"
    return (vec)_mm512_i32gather_epi32((__m512i)index, base, 4);
#pragma GCC diagnostic pop
}

static inline vec vec_lookup(const uint32_t *table, unsigned size, vec index) {
    __m512i low = size == 8 ? _mm512_broadcast_i32x8(_mm256_loadu_si256((const __m256i *)table))
                            : _mm512_loadu_si512(table);
    if (size <= 16)
        return (vec)_mm512_permutexvar_epi32((__m512i)index, low);
    return (vec)_mm512_permutex2var_epi32(low, (__m512i)index, _mm512_loadu_si512(table + 16));
}

#include "walk/simd_common.h"

#endif
