/* The image kernel, compiled for AVX-512. */
#include "walk/simd_avx512.h"

static inline vmask vec_equal(vec a, vec b) {
    return _mm512_cmpeq_epi32_mask((__m512i)a, (__m512i)b);
}

static inline vec vec_sign(vec a) {
    return (vec)_mm512_srai_epi32((__m512i)a, 31);
}

static inline vec vec_add_if_any(vec bits, vec wanted, vec a, vec b) {
    return vec_add_if(_mm512_test_epi32_mask((__m512i)bits, (__m512i)wanted), a, b);
}

static inline vec vec_count_if(vmask mask, vec a) {
    return vec_add_if(mask, a, vec_splat(1));
}

static inline vec vec_fetch(const uint32_t *base, const uint32_t *indices) {
    __m512i quarters[4];
    UNROLL
    for (int q = 0; q < 4; q++) {
        quarters[q] = _mm512_set1_epi32((int)base[indices[4 * q]]);
        UNROLL
        for (int i = 1; i < 4; i++)
            quarters[q] = _mm512_mask_broadcastd_epi32(quarters[q], (__mmask16)(0x1111 << i),
                                                       _mm_loadu_si32(base + indices[4 * q + i]));
    }
    return (vec)_mm512_mask_blend_epi32(0xff00,
                                        _mm512_mask_blend_epi32(0xf0f0, quarters[0], quarters[1]),
                                        _mm512_mask_blend_epi32(0xf0f0, quarters[2], quarters[3]));
}

#include "walk/voxel/stride.h"

struct kernel *pw_voxel_avx512(const struct task *task) {
    return pw_voxel_kernel(task, stride, 2);
}
