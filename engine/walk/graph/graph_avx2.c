/* The kernel for r = 0 on any lattice, compiled for AVX2. */
#include "walk/simd_avx2.h"

#include "walk/graph/kernel.h"

struct kernel *pw_graph_avx2(const struct task *task) {
    return graph_new(task);
}
