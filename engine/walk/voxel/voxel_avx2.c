/* The image kernel, compiled for AVX2. */
#include "walk/simd_avx2.h"

static inline vmask vec_equal(vec a, vec b) {
    return (vmask)_mm256_cmpeq_epi32((__m256i)a, (__m256i)b);
}

static inline vec vec_sign(vec a) {
    return (vec)_mm256_srai_epi32((__m256i)a, 31);
}

static inline vec vec_add_if_any(vec bits, vec wanted, vec a, vec b) {
    return a + (vec)_mm256_sign_epi32((__m256i)b, (__m256i)(bits & wanted));
}

static inline vec vec_count_if(vmask mask, vec a) {
    return a - mask;
}

static inline vec vec_fetch(const uint32_t *base, const uint32_t *indices) {
    __m256i fetched[LANES];
    UNROLL
    for (int i = 0; i < LANES; i++)
        fetched[i] = _mm256_set1_epi32((int)base[indices[i]]);
    UNROLL
    for (int i = 0; i < LANES; i += 2)
        fetched[i] = _mm256_blend_epi32(fetched[i], fetched[i + 1], 0xaa);
    return (vec)_mm256_blend_epi32(_mm256_blend_epi32(fetched[0], fetched[2], 0xcc),
                                   _mm256_blend_epi32(fetched[4], fetched[6], 0xcc), 0xf0);
}

#include "walk/voxel/stride.h"

struct kernel *pw_voxel_avx2(const struct task *task) {
    return pw_voxel_kernel(task, stride, 2);
}
