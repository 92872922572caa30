/* The image kernel, compiled for AVX2. */
#include "walk/simd_avx2.h"

static inline vmask vec_equal(vec a, vec b) {
    return (vmask)_mm256_cmpeq_epi32((__m256i)a, (__m256i)b);
}

static inline vec vec_sign(vec a) {
    return (vec)_mm256_srai_epi32((__m256i)a, 31);
}

#include "image/stride.h"

void pw_stride_avx2(struct crew *crew, int steps) {
    stride(crew, steps);
}

struct kernel *pw_voxel_avx2(const struct task *task) {
    return pw_voxel_kernel(task, pw_stride_avx2, 2);
}
