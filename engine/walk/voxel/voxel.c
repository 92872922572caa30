/* The image kernel: takes a batch from the queue, walks it from window to window, and reports.
 *
 * A batch on its way takes no one in, so the kernel has either every lane free or none.
 */
#include <stdlib.h>
#include <string.h>

#include "walk/voxel/windows.h"

enum { START_COST = 1000 }; /* nanoseconds to place a walk and to report it */

struct voxel_kernel {
    struct kernel kernel;
    struct queue *queue;
    batch_stride *stride;
    uint64_t step_cost;
    bool conducts;
    uint64_t now, next_visit; /* in steps; next_visit is 0 until the batch sets off */
    struct attempt attempts[BATCH_LANES];
    struct batch batch;
    struct windows windows;
};

static void muster(struct voxel_kernel *self) {
    struct batch *batch = &self->batch;
    struct seeds seeds;
    while (batch->size < BATCH_LANES &&
           pw_queue_next(self->queue, &self->attempts[batch->size], &seeds)) {
        if (self->conducts)
            pw_batch_place(batch, batch->size, &seeds);
        batch->size++;
    }
}

static void set_off(struct voxel_kernel *self) {
    pw_windows_begin(&self->windows, &self->batch);
    self->now = 0;
    if (self->conducts)
        self->next_visit = pw_windows_visit(&self->windows, &self->batch, 0);
}

/* Takes one stride, and returns its cost. */
static uint64_t advance(struct voxel_kernel *self) {
    uint64_t steps = self->next_visit - self->now;
    steps = steps < BATCH_STRIDE ? steps : BATCH_STRIDE;
    self->stride(&self->batch, (int)steps);
    self->now += steps;
    if (self->now == self->next_visit)
        self->next_visit = pw_windows_visit(&self->windows, &self->batch, self->now);
    /* A few lanes cost nearly as much as many, since they wait on their loads. */
    return steps * self->step_cost * (uint64_t)(self->batch.size + BATCH_LANES) / 2;
}

static pw_status dismiss(struct voxel_kernel *self) {
    struct outcome outcome;
    pw_status status = PW_OK;
    for (int lane = 0; lane < self->batch.size && status == PW_OK; lane++) {
        pw_windows_outcome(&self->windows, lane, &outcome);
        status = pw_queue_report(self->queue, self->attempts[lane], &outcome);
    }
    self->batch.size = 0;
    return status;
}

static pw_status run(struct kernel *kernel, uint64_t effort) {
    struct voxel_kernel *self = (struct voxel_kernel *)kernel;
    pw_status status = PW_OK;
    uint64_t spent = 0;
    do {
        if (!self->next_visit) {
            muster(self);
            if (self->batch.size == 0 || (spent > 0 && self->batch.size < BATCH_LANES))
                break;
            set_off(self);
        }
        if (self->next_visit)
            spent += advance(self);
        if (!self->next_visit) {
            spent += (uint64_t)self->batch.size * START_COST;
            status = dismiss(self);
        }
    } while (status == PW_OK && spent < effort);
    kernel->free_lanes = self->next_visit ? 0 : BATCH_LANES - self->batch.size;
    return status;
}

static void destroy(struct kernel *kernel) {
    free(kernel);
}

struct kernel *pw_voxel_kernel(const struct task *task, batch_stride *stride, uint64_t step_cost) {
    const pw_medium *medium = task->plan->model.medium;
    struct voxel_kernel *self = aligned_alloc(alignof(struct voxel_kernel), sizeof *self);
    if (!self)
        return NULL;
    memset(self, 0, sizeof *self);
    self->kernel = (struct kernel){run, destroy, BATCH_LANES, sizeof *self};
    self->queue = task->queue;
    self->stride = stride;
    self->step_cost = step_cost;
    self->conducts = medium->grid.grades.count > 1;
    pw_batch_init(&self->batch, medium);
    pw_windows_init(&self->windows, task);
    return &self->kernel;
}
