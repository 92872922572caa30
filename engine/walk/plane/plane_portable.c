/* The kernel for r = 0 on the square lattice, compiled for any CPU. */
#include "walk/simd_portable.h"

#include "walk/plane/kernel.h"

struct kernel *pw_plane_portable(const struct task *task) {
    return plane_new(task);
}
