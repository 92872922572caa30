/* The image kernel, compiled for AVX-512. */
#include "walk/simd_avx512.h"

static inline vmask vec_equal(vec a, vec b) {
    return _mm512_cmpeq_epi32_mask((__m512i)a, (__m512i)b);
}

static inline vec vec_sign(vec a) {
    return (vec)_mm512_srai_epi32((__m512i)a, 31);
}

#include "image/stride.h"

void pw_stride_avx512(struct crew *crew, int steps) {
    stride(crew, steps);
}

struct kernel *pw_voxel_avx512(const struct task *task) {
    return pw_voxel_kernel(task, pw_stride_avx512, 2);
}
