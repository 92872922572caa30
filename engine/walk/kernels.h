/* The kernels that move walks. A task's rows are the times at which a walk is sampled. */
#ifndef ENGINE_WALK_KERNELS_H
#define ENGINE_WALK_KERNELS_H

#include "model/rows.h"
#include "work/kernel.h"

/* A site's first visit. Its id is unique within the attempt; the seed site has no parent, 0. */
struct first_visit {
    uint32_t id, parent;
    int direction; /* from the parent */
    double time;
};

static inline double task_walk_time(const struct task *task) {
    return task->rows.scales[task->rows.row_count - 1];
}

/* Two for lattices with r = 0, two for r > 0, and one for images, by CPU path. */
kernel_factory pw_graph_portable, pw_graph_avx2;
kernel_factory pw_plane_portable, pw_plane_avx2;
kernel_factory pw_mixture_portable, pw_mixture_avx2, pw_mixture_avx512;
kernel_factory pw_trap_portable, pw_trap_avx2;
kernel_factory pw_voxel_portable, pw_voxel_avx2, pw_voxel_avx512;

/* The kernel for the task's model on a supported path, or NULL if memory runs out. */
struct kernel *pw_walk_kernel_new(const struct task *task, pw_cpu cpu);

#endif
