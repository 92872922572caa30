/* The byte vectors of bytes_portable.h, for AVX2. Each half of one holds four lanes of each `vec`,
 * as the packing instructions leave them.
 */
#ifndef ENGINE_MIXTURE_BYTES_H
#define ENGINE_MIXTURE_BYTES_H

#include "walk/mixture/bytes_256.h"
#include "walk/simd_avx2.h"

enum { GROUP_VECTORS = 4 };

/* Saturates, and so keeps each number's sign. */
static inline bvec narrow(const vec v[GROUP_VECTORS]) {
    return (bvec)_mm256_packs_epi16(_mm256_packs_epi32((__m256i)v[0], (__m256i)v[1]),
                                    _mm256_packs_epi32((__m256i)v[2], (__m256i)v[3]));
}

static inline bmask bmask_narrow(const vmask masks[GROUP_VECTORS]) {
    return narrow(masks);
}

static inline bmask bmask_positive(const vec numbers[GROUP_VECTORS]) {
    return bvec_greater(narrow(numbers), bvec_splat(0));
}

static inline vec bvec_widen(bvec a, int vector) {
    const vec order = (vec){0, 1, 2, 3, 0, 1, 2, 3} + (0x80808000U + 4 * (uint32_t)vector);
    return (vec)_mm256_shuffle_epi8((__m256i)a, (__m256i)order);
}

static inline void bvec_split(const vec words[GROUP_VECTORS], bvec bytes[4]) {
    const vec order = (vec){0, 1, 2, 3, 0, 1, 2, 3} * 0x01010101U + 0x0c080400U;
    __m256i sorted[GROUP_VECTORS];
    for (int i = 0; i < GROUP_VECTORS; i++)
        sorted[i] = _mm256_shuffle_epi8((__m256i)words[i], (__m256i)order);
    __m256i low01 = _mm256_unpacklo_epi32(sorted[0], sorted[1]);
    __m256i low23 = _mm256_unpacklo_epi32(sorted[2], sorted[3]);
    __m256i high01 = _mm256_unpackhi_epi32(sorted[0], sorted[1]);
    __m256i high23 = _mm256_unpackhi_epi32(sorted[2], sorted[3]);
    bytes[0] = (bvec)_mm256_unpacklo_epi64(low01, low23);
    bytes[1] = (bvec)_mm256_unpackhi_epi64(low01, low23);
    bytes[2] = (bvec)_mm256_unpacklo_epi64(high01, high23);
    bytes[3] = (bvec)_mm256_unpackhi_epi64(high01, high23);
}

#endif
