/* The kernel for r = 0, compiled for AVX2. */
#include "walk/simd_avx2.h"

#include "walk/cluster_kernel.h"

struct kernel *pw_cluster_avx2(const struct task *task) {
    return cluster_new(task);
}
