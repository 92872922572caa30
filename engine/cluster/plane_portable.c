/* The kernel for r = 0 on the square lattice, compiled for any CPU. */
#include "walk/simd_portable.h"

#include "cluster/plane_map.h"

#include "cluster/kernel.h"

struct kernel *pw_plane_portable(const struct task *task) {
    return cluster_new(task);
}
