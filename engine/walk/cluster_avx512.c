/* The kernel for r = 0, compiled for AVX-512. */
#include "walk/simd_avx512.h"

enum { VECTORS = 4 };

#include "walk/cluster_kernel.h"

struct kernel *pw_cluster_avx512(const struct task *task) {
    return cluster_new(task);
}
