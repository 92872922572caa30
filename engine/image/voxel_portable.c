/* The image kernel, compiled for any CPU. */
#include "walk/simd_portable.h"

static inline vmask vec_equal(vec a, vec b) {
    return 0 - (uint32_t)(a == b);
}

static inline vec vec_sign(vec a) {
    return 0 - (a >> 31);
}

#include "image/stride.h"

void pw_stride_portable(struct crew *crew, int steps) {
    stride(crew, steps);
}

struct kernel *pw_voxel_portable(const struct task *task) {
    return pw_voxel_kernel(task, pw_stride_portable, 10);
}
