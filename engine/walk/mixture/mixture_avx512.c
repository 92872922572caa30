/* The kernel for r > 0, compiled for AVX-512. */
#include "walk/simd_avx512.h"

enum { VECTORS = 2 };

#include "walk/mixture/kernel.h"

struct kernel *pw_mixture_avx512(const struct task *task) {
    return mixture_new(task);
}
