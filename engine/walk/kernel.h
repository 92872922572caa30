/* The contract between a walker and the kernel that moves its walks.
 *
 * A kernel pulls attempts from the queue as its lanes come free, and reports each one's outcome.
 * That outcome must depend on the task and the attempt alone: not on the lane, the other walks in
 * flight, the CPU path, or where a call to `run` ended.
 */
#ifndef ENGINE_KERNEL_H
#define ENGINE_KERNEL_H

#include "percwalk.h"
#include "tally/tally.h"
#include "walk/queue.h"

/* A site's first visit. Its id is unique within the attempt; the seed site has no parent, 0. */
struct first_visit {
    uint32_t id, parent;
    int direction; /* from the parent */
    double time;
};

struct task {
    const pw_plan *plan;
    int row_count;
    double times[PW_MAX_TIMES];
    size_t memory_limit;
    struct queue *queue;

    /* If set, the kernels for r = 0 call it at every first visit. */
    void (*observe)(void *context, const struct first_visit *visit);
    void *context;
};

static inline double task_walk_time(const struct task *task) {
    return task->times[task->row_count - 1];
}

/* The first member of each kernel's own state. The kernel keeps these fields up to date. */
struct kernel {
    /* Walks for about `effort` nanoseconds. It returns early if a walk ends and the queue has
     * nothing for its lane. */
    pw_status (*run)(struct kernel *kernel, uint64_t effort);
    void (*destroy)(struct kernel *kernel);
    int free_lanes;
    size_t memory;
};

/* Returns NULL if memory runs out. The task outlives the kernel. */
typedef struct kernel *kernel_factory(const struct task *task);

/* Two for lattices with r = 0, two for r > 0, and one for images, by CPU path. */
kernel_factory pw_graph_portable, pw_graph_avx2;
kernel_factory pw_plane_portable, pw_plane_avx2;
kernel_factory pw_mixture_portable, pw_mixture_avx2, pw_mixture_avx512;
kernel_factory pw_trap_portable, pw_trap_avx2;
kernel_factory pw_voxel_portable, pw_voxel_avx2, pw_voxel_avx512;

/* The kernel for the task's model on a supported path, or NULL if memory runs out. */
struct kernel *pw_kernel_new(const struct task *task, pw_cpu cpu);

#endif
