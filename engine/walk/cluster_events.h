/* What the kernel for r = 0 does between rounds, one lane at a time: first visits,
 * the rows' samples, and the start and end of an attempt.
 */
#ifndef ENGINE_CLUSTER_EVENTS_H
#define ENGINE_CLUSTER_EVENTS_H

#include "walk/cluster_state.h"
#include "walk/graph_visit.h"

/* Rough costs in nanoseconds. */
enum { VISIT_EFFORT = 50, SAMPLE_EFFORT = 100, ATTEMPT_EFFORT = 200 };

/* Whether nothing more is to be learnt from the attempt. */
static bool has_ended(const struct cluster *cluster, const struct walk *walk) {
    return walk->outcome.sampled == cluster->task->row_count || walk->outcome.inactive ||
           (walk->graph.stubs == 0 && cluster->task->plan->model.ensemble == PW_PERCOLATING);
}

static bool row_is_due(const struct cluster *cluster, const struct walk *walk) {
    return walk->outcome.sampled < cluster->task->row_count &&
           walk->clock >= (uint64_t)cluster->deadlines[walk->outcome.sampled].ticks;
}

/* Samples every row whose time the walk, now at `site`, has reached. */
static void sample_rows(struct cluster *cluster, struct walk *walk, uint32_t site) {
    struct outcome *outcome = &walk->outcome;
    while (row_is_due(cluster, walk)) {
        const struct deadline *deadline = &cluster->deadlines[outcome->sampled];
        struct sample *sample = &outcome->samples[outcome->sampled++];
        int64_t x[PW_MAX_DIMENSION];
        pw_graph_locate(cluster->arena.words, &cluster->lattice, site, x);
        pw_lattice_measure(&cluster->lattice, x, sample);
        double excess = (double)(walk->clock - (uint64_t)deadline->ticks) + deadline->beyond;
        sample->value[Q_EXCESS] = excess / cluster->ticks_per_time;
        sample->value[Q_MOVES] = (double)walk->moves;
        sample->value[Q_SITES] = walk->graph.visited;
        outcome->percolating += walk->graph.stubs > 0;
        cluster->effort += SAMPLE_EFFORT;
    }
}

/* The record of the stub that a walker in this state is at, or NULL if it is at none. */
static struct stub *stub_at(uint32_t *words, uint32_t state) {
    uint64_t next = take_step(words, state, &(uint32_t){~(uint32_t)SLOT_BITS});
    return next >> 32 >= COST_PARKED ? graph_stub(words, step_node(next)) : NULL;
}

/* Brings the walk's clock up to its lane's. If a row's time fell in the last round, it replays
 * that round to find the move that reached it. A row at a stub must wait for the visit. */
static void catch_up(struct cluster *cluster, int lane) {
    const struct lanes *lanes = &cluster->lanes;
    struct walk *walk = cluster->walks[lane];
    uint32_t *words = cluster->arena.words;
    walk->clock += walk->budget - lanes->budget[lane];
    walk->moves += lanes->moves[lane];
    if (!row_is_due(cluster, walk))
        return;

    const uint64_t clock = walk->clock, moves = walk->moves;
    uint64_t state = lanes->first_state[lane];
    for (int step = 0; step < cluster->steps; step++) {
        state = take_step(words, state, &lanes->symbols[step][lane]);
        uint32_t to_come = lanes->cost[lane] - (uint32_t)(state >> 32);
        walk->clock = clock - to_come % COST_MOVE;
        if (!row_is_due(cluster, walk))
            continue;
        if (stub_at(words, (uint32_t)state))
            break;
        walk->moves = moves - to_come % COST_PARKED / COST_MOVE;
        sample_rows(cluster, walk, step_node(state));
        walk->clock = clock;
        if (!row_is_due(cluster, walk))
            break;
    }
    walk->moves = moves;
}

static pw_status visit(struct cluster *cluster, struct walk *walk, struct stub *stub) {
    pw_status status = pw_graph_make_room(&walk->graph, &cluster->arena);
    if (status != PW_OK)
        return status;
    graph_visit(&walk->graph, cluster->arena.words, &cluster->lattice, stub);
    cluster->effort += VISIT_EFFORT;
    if (cluster->task->observe) {
        uint32_t note = *graph_note(cluster->arena.words, stub->site);
        struct first_visit first = {stub->site, note_parent(note), note_direction(note),
                                    (double)walk->clock / cluster->ticks_per_time};
        cluster->task->observe(cluster->task->context, &first);
    }
    return PW_OK;
}

static void resume_lane(struct cluster *cluster, int lane) {
    struct walk *walk = cluster->walks[lane];
    uint64_t left = (uint64_t)cluster->deadlines[walk->outcome.sampled].ticks - walk->clock;
    walk->budget = left < MOST_BUDGET ? (uint32_t)left : MOST_BUDGET;
    cluster->lanes.budget[lane] = walk->budget;
    cluster->lanes.moves[lane] = 0;
}

/* Visits the stub that the lane is at, if any. Then the attempt has ended or can walk on. */
static pw_status settle(struct cluster *cluster, int lane) {
    struct walk *walk = cluster->walks[lane];
    struct stub *stub = stub_at(cluster->arena.words, cluster->lanes.state[lane]);
    if (stub && walk->outcome.sampled < cluster->task->row_count) {
        pw_status status = visit(cluster, walk, stub);
        if (status != PW_OK)
            return status;
        cluster->lanes.state[lane] = step_state(stub->site);
        if (!has_ended(cluster, walk))
            sample_rows(cluster, walk, stub->site);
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
        while (walk->outcome.sampled < cluster->task->row_count)
            walk->outcome.samples[walk->outcome.sampled++] = (struct sample){{[Q_SITES] = 1}};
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
        if (cluster->task->observe)
            cluster->task->observe(cluster->task->context, &(struct first_visit){.id = 1});
        return PW_OK;
    }
    pw_status status = pw_graph_make_room(&walk->graph, &cluster->arena);
    if (status != PW_OK)
        return status;
    struct stub *seed = graph_add(&walk->graph, cluster->arena.words, &cluster->lattice, key, 0);
    cluster->lanes.state[lane] = step_state(seed->site);
    return settle(cluster, lane);
}

/* Nearly every event is a first visit that changes nothing else, and needs no look at the clock. */
ALWAYS_INLINE bool try_plain_visit(struct cluster *cluster, int lane) {
    struct graph *graph = &cluster->walks[lane]->graph;
    uint32_t *words = cluster->arena.words;
    if ((int32_t)cluster->lanes.budget[lane] <= 0 || graph_is_full(graph) || cluster->task->observe)
        return false;
    struct stub *stub = graph_stub(words, step_node(cluster->lanes.state[lane]));
    if (((graph->stubs - 1) | stub->unlinked) == 0) /* the cluster is about to prove finite */
        return false;
    cluster->lanes.state[lane] = step_state(stub->site);
    graph_visit(graph, words, &cluster->lattice, stub);
    cluster->effort += VISIT_EFFORT;
    return true;
}

#endif
