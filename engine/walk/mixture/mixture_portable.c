/* The kernel for r > 0, compiled for any CPU. */
#include "walk/simd_portable.h"

enum { VECTORS = 2 };

#include "walk/mixture/kernel.h"

struct kernel *pw_mixture_portable(const struct task *task) {
    return mixture_new(task);
}
