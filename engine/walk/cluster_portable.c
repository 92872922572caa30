/* The kernel for r = 0, compiled for any CPU. */
#include "walk/simd_portable.h"

#include "walk/cluster_kernel.h"

struct kernel *pw_cluster_portable(const struct task *task) {
    return cluster_new(task);
}
