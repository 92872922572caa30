/* The kernel for r > 0, compiled for any CPU. */
#include "walk/mixture/bytes_portable.h"

#include "walk/mixture/kernel.h"

struct kernel *pw_mixture_portable(const struct task *task) {
    return mixture_new(task);
}
