/* The kernel for r = 0 on the square lattice, compiled for AVX-512. Eight lanes need only 256-bit
 * vectors, so it gains just the rotations and three-input logic. */
#include "walk/simd_avx2.h"

#include "cluster/plane_map.h"

#include "cluster/kernel.h"

struct kernel *pw_plane_avx512(const struct task *task) {
    return cluster_new(task);
}
