/* The kernel whose units are solved samples of a lattice. A task's rows are their sizes. */
#ifndef ENGINE_SAMPLE_KERNEL_H
#define ENGINE_SAMPLE_KERNEL_H

#include "work/kernel.h"

/* On a supported path. NULL if memory runs out. */
struct kernel *pw_sample_kernel_new(const struct task *task, pw_cpu cpu);

#endif
