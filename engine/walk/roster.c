#include "walk/roster.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLE_EFFORT = 200, ATTEMPT_EFFORT = 400 };

void *pw_roster_new(size_t size, const struct task *task, struct kernel kernel) {
    struct roster *roster = aligned_alloc(_Alignof(struct roster), size);
    if (!roster)
        return NULL;
    memset(roster, 0, size);
    roster->kernel = kernel;
    roster->kernel.memory = size;
    roster->task = task;
    roster->width = kernel.free_lanes;
    pw_lattice_init(&roster->lattice, &task->plan->model);
    return roster;
}

void pw_roster_set_clock(struct roster *roster, uint32_t ticks_per_time) {
    roster->ticks_per_time = ticks_per_time;
    for (int row = 0; row < roster->task->row_count; row++)
        roster->deadlines[row] = pw_deadline(roster->task->times[row], ticks_per_time);
}

int pw_roster_admit(struct roster *roster, struct seeds *seeds) {
    int lane = __builtin_ctz(~roster->busy);
    struct walk *walk = &roster->walks[lane];
    if (!pw_queue_next(roster->task->queue, &walk->attempt, seeds))
        return -1;
    walk->clock = walk->moves = 0;
    walk->outcome.inactive = false;
    walk->outcome.percolating = walk->outcome.sampled = 0;
    lane_set_random(&roster->random, lane, seeds->moves);
    roster->busy |= UINT32_C(1) << lane;
    roster->kernel.free_lanes--;
    roster->effort += ATTEMPT_EFFORT;
    return lane;
}

void pw_roster_sample(struct roster *roster, int lane, const int64_t x[PW_MAX_DIMENSION],
                      uint32_t sites, bool percolating) {
    struct walk *walk = &roster->walks[lane];
    struct outcome *outcome = &walk->outcome;
    while (roster_row_is_due(roster, lane)) {
        const struct deadline *deadline = &roster->deadlines[outcome->sampled];
        struct sample *sample = &outcome->samples[outcome->sampled++];
        pw_lattice_measure(&roster->lattice, x, sample);
        double excess = (double)(walk->clock - deadline->ticks) + deadline->beyond;
        sample->value[Q_EXCESS] = excess / roster->ticks_per_time;
        sample->value[Q_MOVES] = (double)walk->moves;
        sample->value[Q_SITES] = sites;
        outcome->percolating += percolating;
        roster->effort += SAMPLE_EFFORT;
    }
}

void pw_roster_observe(const struct roster *roster, int lane, uint32_t ticks,
                       struct first_visit visit) {
    if (!roster->task->observe)
        return;
    visit.time = (double)(roster->walks[lane].clock + ticks) / roster->ticks_per_time;
    roster->task->observe(roster->task->context, &visit);
}

static struct walk *vacate(struct roster *roster, int lane) {
    roster->busy ^= UINT32_C(1) << lane;
    roster->kernel.free_lanes++;
    return &roster->walks[lane];
}

pw_status pw_roster_report(struct roster *roster, int lane) {
    const struct walk *walk = vacate(roster, lane);
    return pw_queue_report(roster->task->queue, walk->attempt, &walk->outcome);
}

void pw_roster_give_back(struct roster *roster, int lane) {
    pw_queue_return(roster->task->queue, vacate(roster, lane)->attempt);
}

/* It is an inactive node, or a site that stays put. */
pw_status pw_roster_report_lone_seed(struct roster *roster, int lane) {
    struct outcome *outcome = &roster->walks[lane].outcome;
    outcome->inactive = roster->task->plan->model.percolation == PW_BOND;
    if (!outcome->inactive && !roster_drops_finite(roster))
        while (!roster_is_sampled(roster, lane))
            outcome->samples[outcome->sampled++] = (struct sample){{[Q_SITES] = 1}};
    pw_roster_observe(roster, lane, 0, (struct first_visit){.id = 1});
    return pw_roster_report(roster, lane);
}
