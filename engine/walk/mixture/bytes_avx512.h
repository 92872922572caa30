/* The byte vectors of bytes_portable.h, for AVX-512. They are half as wide as they could be, since
 * two groups must run side by side, and their lanes are in order.
 */
#ifndef ENGINE_MIXTURE_BYTES_H
#define ENGINE_MIXTURE_BYTES_H

#include "walk/mixture/bytes_256.h"
#include "walk/simd_avx512.h"

enum { GROUP_VECTORS = 2 };

static inline bmask bmask_narrow(const vmask masks[GROUP_VECTORS]) {
    return (bmask)_mm256_movm_epi8(_mm512_kunpackw(masks[1], masks[0]));
}

static inline bmask bmask_positive(const vec numbers[GROUP_VECTORS]) {
    const vec zero = vec_splat(0);
    return bmask_narrow((vmask[]){vec_greater(numbers[0], zero), vec_greater(numbers[1], zero)});
}

static inline vec bvec_widen(bvec a, int vector) {
    return (vec)_mm512_cvtepu8_epi32(vector ? _mm256_extracti128_si256((__m256i)a, 1)
                                            : _mm256_castsi256_si128((__m256i)a));
}

static inline void bvec_split(const vec words[GROUP_VECTORS], bvec bytes[4]) {
    for (int i = 0; i < 4; i++)
        bytes[i] = (bvec)_mm256_set_m128i(_mm512_cvtepi32_epi8((__m512i)(words[1] >> 8 * i)),
                                          _mm512_cvtepi32_epi8((__m512i)(words[0] >> 8 * i)));
}

#endif
