/* What the kernel for r = 0 does between rounds, one lane at a time: first visits, moves from hubs,
 * the rows' samples, and the start and end of an attempt.
 */
#ifndef ENGINE_CLUSTER_EVENTS_H
#define ENGINE_CLUSTER_EVENTS_H

#include "walk/cluster_state.h"
#include "walk/graph_visit.h"

/* Rough costs in nanoseconds. */
enum { VISIT_EFFORT = 50, SAMPLE_EFFORT = 100, ATTEMPT_EFFORT = 200 };

/* Moves from hubs in one go: few enough that their visits need one new page at most. */
enum { MOST_HUB_MOVES = NOTES_START / VISIT_WORDS - 2 };

/* Whether nothing more is to be learnt from the attempt. */
static bool has_ended(const struct cluster *cluster, const struct walk *walk) {
    return walk->outcome.sampled == cluster->task->row_count || walk->outcome.inactive ||
           (walk->graph.stubs == 0 && cluster->task->plan->model.ensemble == PW_PERCOLATING);
}

static bool row_is_due(const struct cluster *cluster, const struct walk *walk) {
    return walk->outcome.sampled < cluster->task->row_count &&
           walk->clock >= (uint64_t)cluster->deadlines[walk->outcome.sampled].ticks;
}

/* Samples every row whose time the walk, now at `link`, has reached. */
static void sample_rows(struct cluster *cluster, struct walk *walk, uint32_t link) {
    struct outcome *outcome = &walk->outcome;
    while (row_is_due(cluster, walk)) {
        const struct deadline *deadline = &cluster->deadlines[outcome->sampled];
        struct sample *sample = &outcome->samples[outcome->sampled++];
        int64_t x[PW_MAX_DIMENSION];
        pw_graph_locate(cluster->arena.words, &cluster->lattice, link, x);
        pw_lattice_measure(&cluster->lattice, x, sample);
        double excess = (double)(walk->clock - (uint64_t)deadline->ticks) + deadline->beyond;
        sample->value[Q_EXCESS] = excess / cluster->ticks_per_time;
        sample->value[Q_MOVES] = (double)walk->moves;
        sample->value[Q_SITES] = walk->graph.visited;
        outcome->percolating += walk->graph.stubs > 0;
        cluster->effort += SAMPLE_EFFORT;
    }
}

/* The record of the stub or hub that a link leads to, or NULL for an ordinary site. */
static struct stub *record_at(uint32_t *words, uint32_t link) {
    bool parks = link_code(words[link]) == CODE_PARKED;
    return parks ? graph_stub(words, graph_note(words, link)->stub) : NULL;
}

/* Brings the walk's clock up to its lane's. If a row's time fell in the last round, it replays
 * that round to find the move that reached it. A row at a stub must wait for the visit. */
static void catch_up(struct cluster *cluster, int lane) {
    const struct lanes *lanes = &cluster->lanes;
    struct walk *walk = cluster->walks[lane];
    uint32_t *words = cluster->arena.words;
    walk->clock += (uint64_t)(walk->budget - lanes->budget[lane]) * TICK_RATIO;
    walk->moves += lanes->moves[lane];
    if (!row_is_due(cluster, walk))
        return;

    walk->clock -= (uint64_t)lanes->round_ticks[lane] * TICK_RATIO;
    walk->moves -= lanes->round_moves[lane];
    uint32_t link = lanes->first_link[lane];
    for (int step = 0; step < cluster->blocks * BLOCK_STEPS; step++) {
        link = words[link ^ *lane_symbol(lanes, lane, step)];
        if (link_code(link) == CODE_PARKED)
            break;
        walk->clock += (uint64_t)CODE_TICKS[link_code(link)] * TICK_RATIO;
        walk->moves += CODE_MOVES[link_code(link)];
        if (row_is_due(cluster, walk) && !record_at(words, link))
            sample_rows(cluster, walk, link);
    }
}

static pw_status visit(struct cluster *cluster, struct walk *walk, struct stub *stub) {
    pw_status status = pw_graph_make_room(&walk->graph, &cluster->arena);
    if (status != PW_OK)
        return status;
    graph_visit(&walk->graph, cluster->arena.words, &cluster->lattice, stub);
    cluster->effort += VISIT_EFFORT;
    if (cluster->task->observe) {
        const struct note *note = graph_note(cluster->arena.words, stub->site);
        struct first_visit first = {stub->site, note_parent(note), note_direction(note),
                                    (double)walk->clock / cluster->ticks_per_time};
        cluster->task->observe(cluster->task->context, &first);
    }
    return PW_OK;
}

static uint32_t leave_hub(struct cluster *cluster, int lane, const struct stub *hub) {
    struct random random = lane_random(&cluster->lanes.random, lane);
    uint32_t link = hub->links[random_below(&random, hub->link_count)];
    lane_set_random(&cluster->lanes.random, lane, random);
    cluster->walks[lane]->clock += CLOCK_TICKS / hub->link_count;
    cluster->walks[lane]->moves++;
    return link;
}

static void resume_lane(struct cluster *cluster, int lane, uint32_t link) {
    struct walk *walk = cluster->walks[lane];
    uint64_t left = (uint64_t)cluster->deadlines[walk->outcome.sampled].ticks - walk->clock;
    left = (left + TICK_RATIO - 1) / TICK_RATIO;
    walk->budget = left < MOST_BUDGET ? (uint32_t)left : MOST_BUDGET;
    cluster->lanes.budget[lane] = walk->budget;
    cluster->lanes.moves[lane] = 0;
    cluster->lanes.link[lane] = link;
}

/* Deals with the site at `link` until the attempt has ended or the lane can walk on. */
static pw_status settle(struct cluster *cluster, int lane, uint32_t link) {
    struct walk *walk = cluster->walks[lane];
    for (int hub_moves = 0; walk->outcome.sampled < cluster->task->row_count; hub_moves++) {
        struct stub *stub = record_at(cluster->arena.words, link);
        if (stub) {
            link = stub->site;
            pw_status status = stub->next == STUB_VISITED ? PW_OK : visit(cluster, walk, stub);
            if (status != PW_OK)
                return status;
        }
        if (!has_ended(cluster, walk))
            sample_rows(cluster, walk, link);
        if (has_ended(cluster, walk))
            break;
        if (!stub || stub->next != STUB_VISITED || hub_moves == MOST_HUB_MOVES) {
            resume_lane(cluster, lane, link);
            break;
        }
        link = leave_hub(cluster, lane, stub);
    }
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
    return settle(cluster, lane, seed->site);
}

/* Nearly every event is a first visit that changes nothing else, and needs no look at the clock. */
ALWAYS_INLINE bool try_plain_visit(struct cluster *cluster, int lane) {
    struct graph *graph = &cluster->walks[lane]->graph;
    uint32_t *words = cluster->arena.words;
    if ((int32_t)cluster->lanes.budget[lane] <= 0 || graph_is_full(graph) || cluster->task->observe)
        return false;
    struct stub *stub = graph_stub(words, graph_note(words, cluster->lanes.link[lane])->stub);
    bool may_end = (graph->stubs == 1) & (stub->unlinked == 0);
    uint32_t neighbours = stub->link_count + (uint32_t)__builtin_popcount(stub->unlinked);
    if (may_end || neighbours > MOST_CODED_NEIGHBOURS)
        return false;
    cluster->lanes.link[lane] = stub->site;
    graph_visit(graph, words, &cluster->lattice, stub);
    cluster->effort += VISIT_EFFORT;
    return true;
}

#endif
