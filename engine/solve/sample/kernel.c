/* It has one lane: a unit's samples are solved one after another, from the smallest size up. */
#include "solve/sample/kernel.h"

#include <stdlib.h>

#include "model/rows.h"
#include "solve/sample/sampler.h"

enum { SAMPLE_COST = 500 };

struct sample_kernel {
    struct kernel kernel;
    const struct task *task;
    struct sampler *sampler;

    struct attempt attempt;
    struct outcome outcome;  /* its row `sampled` holds sums so far, and those before it means */
    uint64_t solved, wanted; /* samples in that row */
};

static void start_row(struct sample_kernel *self) {
    const int row = self->outcome.sampled;
    self->outcome.samples[row] = (struct sample){{0}};
    self->solved = 0;
    self->wanted = pw_plan_samples(self->task->plan, row);
    pw_sampler_choose(self->sampler, self->attempt.unit, row);
}

static bool start_unit(struct sample_kernel *self) {
    struct seeds unused;
    if (!pw_queue_next(self->task->queue, &self->attempt, &unused))
        return false;
    self->kernel.free_lanes = 0;
    self->outcome.sampled = 0;
    self->outcome.percolating = self->task->rows.row_count;
    start_row(self);
    return true;
}

static void add_sample(const struct task *task, const struct solved_sample *sample, double *sums) {
    const int axes = task->plan->model.dimension;
    double value = 0, share = 0;
    for (int axis = 0; axis < axes; axis++) {
        value += sample->values[axis];
        share += sample->values[axis] > 0;
    }
    value *= task->rows.gain / axes;
    share /= axes;
    const double wrapped = (double)__builtin_popcount(sample->wrapped) / axes;
    sums[S_WRAPPED] += wrapped;
    sums[S_WRAPPED_SQUARED] += wrapped * wrapped;
    sums[S_STALLED] += sample->stalled;
    sums[S_VALUE] += value;
    sums[S_SHARE] += share;
    sums[S_SHARE_SQUARED] += share * share;
    sums[S_VALUE_SHARE] += value * share;
    if (value < LARGE_VALUE)
        sums[S_SMALL_SQUARED] += value * value * SMALL_SQUARE_SCALE;
    else
        sums[S_LARGE_SQUARED] += value * value * LARGE_SQUARE_SCALE;
}

/* Takes in the sample that has just been solved, and reports the unit if it was the last. */
static pw_status finish_sample(struct sample_kernel *self) {
    const struct task *task = self->task;
    double *sums = self->outcome.samples[self->outcome.sampled].value;
    add_sample(task, &self->sampler->solved, sums);
    if (++self->solved < self->wanted)
        return PW_OK;
    for (int quantity = 0; quantity < task->rows.quantities; quantity++)
        sums[quantity] /= (double)self->wanted;
    if (++self->outcome.sampled < task->rows.row_count) {
        start_row(self);
        return PW_OK;
    }
    self->kernel.free_lanes = 1;
    return pw_queue_report(task->queue, self->attempt, &self->outcome);
}

static pw_status run(struct kernel *kernel, uint64_t most) {
    struct sample_kernel *self = (struct sample_kernel *)kernel;
    struct sampler *sampler = self->sampler;
    pw_status status = PW_OK;
    uint64_t effort = 0;
    while (status == PW_OK && effort <= most && (kernel->free_lanes == 0 || start_unit(self))) {
        if (sampler->stage == SAMPLER_DONE)
            pw_sampler_next(sampler);
        effort += SAMPLE_COST;
        status = pw_sampler_run(sampler, &effort, most);
        if (status == PW_OK && sampler->stage == SAMPLER_DONE)
            status = finish_sample(self);
    }
    kernel->memory = sizeof *self + pw_sampler_bytes(sampler);
    return status == PW_OK && kernel->memory > self->task->memory_limit ? PW_MEMORY_LIMIT : status;
}

static void destroy(struct kernel *kernel) {
    pw_sampler_free(((struct sample_kernel *)kernel)->sampler);
    free(kernel);
}

struct kernel *pw_sample_kernel_new(const struct task *task, pw_cpu cpu) {
    struct sample_kernel *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->kernel = (struct kernel){.run = run, .destroy = destroy, .free_lanes = 1};
    self->task = task;
    self->sampler = pw_sampler_new(task->plan, cpu);
    if (self->sampler)
        return &self->kernel;
    free(self);
    return NULL;
}
