/* The kernel for r = 0 on the square lattice, compiled for AVX2. */
#include "walk/simd_avx2.h"

#include "cluster/plane_map.h"

#include "cluster/kernel.h"

struct kernel *pw_plane_avx2(const struct task *task) {
    return cluster_new(task);
}
