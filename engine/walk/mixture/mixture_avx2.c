/* The kernel for r > 0, compiled for AVX2. */
#include "walk/simd_avx2.h"

enum { VECTORS = 2 };

#include "walk/mixture/kernel.h"

struct kernel *pw_mixture_avx2(const struct task *task) {
    return mixture_new(task);
}
