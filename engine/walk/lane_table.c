#include "walk/lane_table.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLE_EFFORT = 200, ATTEMPT_EFFORT = 400 };

void *pw_lane_table_new(size_t size, const struct task *task, struct kernel kernel) {
    const size_t alignment = size & (0 - size); /* a type's size is a multiple of its alignment */
    const size_t walks = (size_t)kernel.free_lanes * sizeof(struct walk);
    const size_t total = (size + walks + alignment - 1) / alignment * alignment;
    struct lane_table *table = aligned_alloc(alignment, total);
    if (!table)
        return NULL;
    memset(table, 0, size);
    table->kernel = kernel;
    table->kernel.memory = total;
    table->walks = (struct walk *)((char *)table + size);
    table->task = task;
    table->width = kernel.free_lanes;
    pw_lattice_init(&table->lattice, &task->plan->model);
    return table;
}

void pw_lane_table_set_clock(struct lane_table *table, uint32_t ticks_per_time) {
    table->ticks_per_time = ticks_per_time;
    for (int row = 0; row < table->task->rows.row_count; row++)
        table->deadlines[row] = pw_deadline(table->task->rows.scales[row], ticks_per_time);
}

int pw_lane_table_admit(struct lane_table *table, struct seeds *seeds) {
    int lane = __builtin_ctzll(~table->busy);
    struct walk *walk = &table->walks[lane];
    if (!pw_queue_next(table->task->queue, &walk->attempt, seeds))
        return -1;
    walk->clock = walk->moves = 0;
    walk->outcome.inactive = false;
    walk->outcome.percolating = walk->outcome.sampled = 0;
    lane_set_random(&table->random, lane, seeds->moves);
    table->busy |= (lane_set)1 << lane;
    table->kernel.free_lanes--;
    table->effort += ATTEMPT_EFFORT;
    return lane;
}

void pw_lane_table_sample(struct lane_table *table, int lane, const int64_t x[PW_MAX_DIMENSION],
                          uint32_t sites, bool percolating) {
    struct walk *walk = &table->walks[lane];
    struct outcome *outcome = &walk->outcome;
    while (lane_table_row_is_due(table, lane)) {
        const struct deadline *deadline = &table->deadlines[outcome->sampled];
        struct sample *sample = &outcome->samples[outcome->sampled++];
        pw_lattice_measure(&table->lattice, x, sample);
        double excess = (double)(walk->clock - deadline->ticks) + deadline->beyond;
        sample->value[Q_EXCESS] = excess / table->ticks_per_time;
        sample->value[Q_MOVES] = (double)walk->moves;
        sample->value[Q_SITES] = sites;
        outcome->percolating += percolating;
        table->effort += SAMPLE_EFFORT;
    }
}

void pw_lane_table_observe(const struct lane_table *table, int lane, uint32_t ticks,
                           struct first_visit visit) {
    if (!table->task->observe)
        return;
    visit.time = (double)(table->walks[lane].clock + ticks) / table->ticks_per_time;
    table->task->observe(table->task->context, &visit);
}

static struct walk *vacate(struct lane_table *table, int lane) {
    table->busy ^= (lane_set)1 << lane;
    table->kernel.free_lanes++;
    return &table->walks[lane];
}

pw_status pw_lane_table_report(struct lane_table *table, int lane) {
    const struct walk *walk = vacate(table, lane);
    return pw_queue_report(table->task->queue, walk->attempt, &walk->outcome);
}

void pw_lane_table_give_back(struct lane_table *table, int lane) {
    pw_queue_return(table->task->queue, vacate(table, lane)->attempt);
}

/* It is an inactive node, or a site that stays put. */
pw_status pw_lane_table_report_lone_seed(struct lane_table *table, int lane) {
    struct outcome *outcome = &table->walks[lane].outcome;
    outcome->inactive = table->task->plan->model.percolation == PW_BOND;
    if (!outcome->inactive && !lane_table_drops_finite(table))
        while (!lane_table_is_sampled(table, lane))
            outcome->samples[outcome->sampled++] = (struct sample){{[Q_SITES] = 1}};
    pw_lane_table_observe(table, lane, 0, (struct first_visit){.id = 1});
    return pw_lane_table_report(table, lane);
}
