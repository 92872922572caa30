/* The kernel for very small r, compiled for any CPU. */
#include "walk/simd_portable.h"

#include "walk/trap/kernel.h"

struct kernel *pw_trap_portable(const struct task *task) {
    return trap_new(task);
}
