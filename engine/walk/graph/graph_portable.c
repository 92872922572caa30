/* The kernel for r = 0 on any lattice, compiled for any CPU. */
#include "walk/simd_portable.h"

#include "walk/graph/kernel.h"

struct kernel *pw_graph_portable(const struct task *task) {
    return graph_new(task);
}
