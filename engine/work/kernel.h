/* The contract between a worker and the kernel that does its units.
 *
 * A kernel pulls attempts from the queue as its lanes come free, and reports each one's outcome.
 * That outcome must depend on the task and the attempt alone: not on the lane, the other units in
 * flight, the CPU path, or where a call to `run` ended.
 */
#ifndef ENGINE_KERNEL_H
#define ENGINE_KERNEL_H

#include "percwalk.h"
#include "tally/tally.h"
#include "work/queue.h"

struct first_visit;

struct task {
    const pw_plan *plan;
    struct tally_shape rows;
    size_t memory_limit;
    struct queue *queue;

    /* If longer than the task's walks, they are made by this walk time's kernel, to time that. */
    double stands_for;

    /* If set, the walk kernels for r = 0 call it at every first visit. */
    void (*observe)(void *context, const struct first_visit *visit);
    void *context;
};

/* The first member of each kernel's own state. The kernel keeps these fields up to date. */
struct kernel {
    /* Works for about `effort` nanoseconds. It returns early if a unit ends and the queue has
     * nothing for its lane. */
    pw_status (*run)(struct kernel *kernel, uint64_t effort);
    void (*destroy)(struct kernel *kernel);
    int free_lanes;
    size_t memory;
};

/* Returns NULL if memory runs out. The task outlives the kernel. */
typedef struct kernel *kernel_factory(const struct task *task);

#endif
