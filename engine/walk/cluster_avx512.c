/* The kernel for r = 0, compiled for AVX-512. It has eight lanes, so it keeps to 256-bit vectors
 * and gains only the rotations and three-input logic. */
#include "walk/simd_avx2.h"

#include "walk/cluster_kernel.h"

struct kernel *pw_cluster_avx512(const struct task *task) {
    return cluster_new(task);
}
