/* The vector primitives of simd_portable.h, for AVX2. */
#ifndef ENGINE_SIMD_H
#define ENGINE_SIMD_H

#include <immintrin.h>
#include <stdint.h>

enum { LANES = 8 };

typedef uint32_t vec __attribute__((vector_size(4 * LANES)));
typedef vec vmask;

static inline vec vec_splat(uint32_t x) {
    return (vec)_mm256_set1_epi32((int)x);
}

static inline vmask vec_greater(vec a, vec b) {
    return (vmask)_mm256_cmpgt_epi32((__m256i)a, (__m256i)b);
}

static inline vec vec_select(vmask mask, vec yes, vec no) {
    return no ^ ((yes ^ no) & mask);
}

static inline vec vec_add_if(vmask mask, vec a, vec b) {
    return a + (b & mask);
}

static inline uint32_t vmask_bits(vmask mask) {
    return (uint32_t)_mm256_movemask_ps((__m256)mask);
}

static inline vec vec_gather(const uint32_t *base, vec index) {
    return (vec)_mm256_i32gather_epi32((const int *)base, (__m256i)index, 4);
}

static inline __m256 lookup_8(const uint32_t *table, vec index) {
    return _mm256_permutevar8x32_ps(_mm256_loadu_ps((const float *)table), (__m256i)index);
}

static inline __m256 lookup_16(const uint32_t *table, vec index) {
    return _mm256_blendv_ps(lookup_8(table, index), lookup_8(table + 8, index),
                            (__m256)(index << 28));
}

static inline vec vec_lookup(const uint32_t *table, unsigned size, vec index) {
    if (size <= 16)
        return (vec)(size == 8 ? lookup_8(table, index) : lookup_16(table, index));
    return (vec)_mm256_blendv_ps(lookup_16(table, index), lookup_16(table + 16, index),
                                 (__m256)(index << 27));
}

#include "walk/simd_common.h"

#endif
