/* The kernel for r > 0, compiled for AVX2. */
#include "walk/mixture/bytes_avx2.h"

#include "walk/mixture/kernel.h"

struct kernel *pw_mixture_avx2(const struct task *task) {
    return mixture_new(task);
}
