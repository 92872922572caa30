/* The kernel for r = 0 on any lattice, compiled for AVX-512. Eight lanes need only 256-bit vectors,
 * so it gains just the rotations and three-input logic. */
#include "walk/simd_avx2.h"

#include "cluster/graph_map.h"

#include "cluster/kernel.h"

struct kernel *pw_graph_avx512(const struct task *task) {
    return cluster_new(task);
}
