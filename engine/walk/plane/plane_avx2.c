/* The kernel for r = 0 on the square lattice, compiled for AVX2. */
#include "walk/simd_avx2.h"

#include "walk/plane/kernel.h"

struct kernel *pw_plane_avx2(const struct task *task) {
    return plane_new(task);
}
