/* The kernel for r > 0, compiled for AVX-512. */
#include "walk/mixture/bytes_avx512.h"

#include "walk/mixture/kernel.h"

struct kernel *pw_mixture_avx512(const struct task *task) {
    return mixture_new(task);
}
