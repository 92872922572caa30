/* The kernel for very small r, compiled for AVX2. */
#include "walk/simd_avx2.h"

#include "walk/trap/kernel.h"

struct kernel *pw_trap_avx2(const struct task *task) {
    return trap_new(task);
}
