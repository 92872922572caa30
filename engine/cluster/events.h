/* What the kernel for r = 0 does between rounds, one lane at a time: first visits, the rows'
 * samples, and the start of an attempt. Include a map first.
 */
#ifndef ENGINE_CLUSTER_EVENTS_H
#define ENGINE_CLUSTER_EVENTS_H

#include "cluster/lanes.h"

/* Rough costs in nanoseconds. */
enum { VISIT_EFFORT = 60, SAMPLE_EFFORT = 200, ATTEMPT_EFFORT = 400 };

struct walk {
    struct patch patch;
    uint64_t clock, moves; /* as of the lane's last budget */
    uint32_t budget;       /* what that was */
    struct attempt attempt;
    struct outcome outcome;
};

struct cluster {
    struct kernel kernel;
    const struct task *task;
    int busy;  /* the first this many lanes are in use */
    int width; /* how many may be */
    int steps; /* in a round */
    uint32_t ticks_per_time;
    uint64_t effort;
    struct walk *walks[WIDTH];
    struct lattice lattice;
    struct lanes lanes;
    struct map map;
    struct deadline deadlines[PW_MAX_TIMES];
    struct walk storage[WIDTH];
};

static bool is_sampled(const struct cluster *cluster, const struct walk *walk) {
    return walk->outcome.sampled == cluster->task->row_count;
}

/* Whether nothing more is to be learnt from the attempt. */
static bool has_ended(const struct cluster *cluster, const struct walk *walk) {
    return is_sampled(cluster, walk) || walk->outcome.inactive ||
           (walk->patch.frontier == 0 && cluster->task->plan->model.ensemble == PW_PERCOLATING);
}

static bool row_is_due(const struct cluster *cluster, const struct walk *walk, uint64_t clock) {
    return !is_sampled(cluster, walk) &&
           clock >= (uint64_t)cluster->deadlines[walk->outcome.sampled].ticks;
}

/* Samples every row whose time was reached by the move that ended at `place`. Since then the walk
 * has run up the cost `later`. */
static void sample_rows(struct cluster *cluster, struct walk *walk, uint32_t place,
                        uint32_t later) {
    struct outcome *outcome = &walk->outcome;
    uint64_t clock = walk->clock - later % COST_MOVE;
    uint64_t moves = walk->moves - later % COST_PARKED / COST_MOVE;
    while (row_is_due(cluster, walk, clock)) {
        const struct deadline *deadline = &cluster->deadlines[outcome->sampled];
        struct sample *sample = &outcome->samples[outcome->sampled++];
        int64_t x[PW_MAX_DIMENSION];
        map_locate(&cluster->map, &walk->patch, place, x);
        pw_lattice_measure(&cluster->lattice, x, sample);
        double excess = (double)(clock - (uint64_t)deadline->ticks) + deadline->beyond;
        sample->value[Q_EXCESS] = excess / cluster->ticks_per_time;
        sample->value[Q_MOVES] = (double)moves;
        sample->value[Q_SITES] = walk->patch.visited;
        outcome->percolating += walk->patch.frontier > 0;
        cluster->effort += SAMPLE_EFFORT;
    }
}

/* Brings the walk's clock up to its lane's. If a row's time fell in the last round, it replays the
 * round to find the move that reached it. A row at an unvisited site must wait for the visit. */
static void catch_up(struct cluster *cluster, int lane) {
    const struct lanes *lanes = &cluster->lanes;
    struct walk *walk = cluster->walks[lane];
    walk->clock += walk->budget - lanes->budget[lane];
    walk->moves += lanes->moves[lane];

    uint64_t state = lanes->first_place[lane];
    for (int step = 0; step < cluster->steps && row_is_due(cluster, walk, walk->clock); step++) {
        state = map_step(&cluster->map, state, lanes->symbols, step, lane);
        uint32_t later = lanes->cost[lane] - step_cost(state);
        if (!row_is_due(cluster, walk, walk->clock - later % COST_MOVE))
            continue;
        if (map_is_unvisited(&cluster->map, (uint32_t)state))
            break;
        sample_rows(cluster, walk, (uint32_t)state, later);
    }
}

static void observe(const struct cluster *cluster, const struct walk *walk,
                    struct first_visit visit) {
    visit.time = (double)walk->clock / cluster->ticks_per_time;
    if (cluster->task->observe)
        cluster->task->observe(cluster->task->context, &visit);
}

static void resume_lane(struct cluster *cluster, int lane) {
    struct walk *walk = cluster->walks[lane];
    uint64_t left = (uint64_t)cluster->deadlines[walk->outcome.sampled].ticks - walk->clock;
    walk->budget = left < MOST_BUDGET ? (uint32_t)left : MOST_BUDGET;
    cluster->lanes.budget[lane] = walk->budget;
    cluster->lanes.moves[lane] = 0;
}

/* Visits the lane's site if it is new. Then the attempt has ended, or can walk on. */
static pw_status settle(struct cluster *cluster, int lane) {
    struct walk *walk = cluster->walks[lane];
    uint32_t *place = &cluster->lanes.place[lane];
    if (!is_sampled(cluster, walk) && map_is_unvisited(&cluster->map, *place)) {
        struct first_visit visit;
        pw_status status = map_visit(&cluster->map, &walk->patch, place, &visit);
        if (status != PW_OK)
            return status;
        cluster->effort += VISIT_EFFORT;
        observe(cluster, walk, visit);
        if (!has_ended(cluster, walk))
            sample_rows(cluster, walk, *place, 0);
    }
    if (!has_ended(cluster, walk))
        resume_lane(cluster, lane);
    return PW_OK;
}

/* A seed with no conducting neighbour is an inactive node, or a lone site that stays put. */
static void end_at_seed(const struct cluster *cluster, struct walk *walk) {
    const pw_model *model = &cluster->task->plan->model;
    walk->outcome.inactive = model->percolation == PW_BOND;
    if (model->percolation == PW_SITE && model->ensemble == PW_ALL)
        while (!is_sampled(cluster, walk))
            walk->outcome.samples[walk->outcome.sampled++] = (struct sample){{[Q_SITES] = 1}};
    observe(cluster, walk, (struct first_visit){.id = 1});
}

static pw_status start_attempt(struct cluster *cluster, int lane, const struct seeds *seeds) {
    struct walk *walk = cluster->walks[lane];
    walk->clock = walk->moves = 0;
    walk->outcome.inactive = false;
    walk->outcome.percolating = walk->outcome.sampled = 0;
    lane_set_random(&cluster->lanes.random, lane, seeds->moves);
    cluster->effort += ATTEMPT_EFFORT;

    struct key key = {seeds->medium[0], seeds->medium[1]};
    if (conducting_directions(&cluster->lattice, key) == 0) {
        end_at_seed(cluster, walk);
        return PW_OK;
    }
    pw_status status = map_plant(&cluster->map, &walk->patch, key, &cluster->lanes.place[lane]);
    return status == PW_OK ? settle(cluster, lane) : status;
}

#endif
