/* The operations of bytes_portable.h on 32 bytes, which AVX2 and AVX-512 share. */
#ifndef ENGINE_MIXTURE_BYTES_256_H
#define ENGINE_MIXTURE_BYTES_256_H

#include <immintrin.h>
#include <stdint.h>

typedef uint8_t bvec __attribute__((vector_size(32)));
typedef bvec bmask;

static inline bvec bvec_splat(uint8_t x) {
    return (bvec)_mm256_set1_epi8((char)x);
}

static inline bmask bvec_greater(bvec a, bvec b) {
    return (bmask)_mm256_cmpgt_epi8((__m256i)a, (__m256i)b);
}

static inline bvec bvec_select(bmask mask, bvec yes, bvec no) {
    return (bvec)_mm256_blendv_epi8((__m256i)no, (__m256i)yes, (__m256i)mask);
}

static inline bvec shuffle_16(const uint8_t *table, bvec index) {
    __m256i both = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
    return (bvec)_mm256_shuffle_epi8(both, (__m256i)index);
}

static inline bvec bvec_lookup(const uint8_t *table, unsigned size, bvec index) {
    if (size == 16)
        return shuffle_16(table, index);
    /* An index with its top bit set gives 0. */
    return shuffle_16(table, index + 0x70) | shuffle_16(table + 16, index - 16);
}

#endif
