#include "plain.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define INLINE static inline __attribute__((always_inline))

enum { MOST_DIRECTIONS = 2 * PW_MAX_DIMENSION };

/* A site's byte, and a node's word, which has a bit for each sigma1 bond below these. */
enum { SIGMA2 = 1, SIGMA1 = 2, KIND = 3, SITE_VISITED = 4 };
enum { NODE_REACHED = 1 << 14, NODE_VISITED = 1 << 15 };

struct world {
    const pw_plan *plan;
    uint64_t random;
    long cells, stride[MOST_DIRECTIONS];
    uint8_t *sites;
    uint16_t *nodes;
    long *touched, touched_count, touched_capacity;
    long unvisited, visited;
    double weights[3][3], bias;
};

struct walk {
    double time;
    long moves, steps[MOST_DIRECTIONS];
};

struct moments {
    double sum, squares;
};

static void *checked(void *memory) {
    if (!memory)
        abort();
    return memory;
}

/* SplitMix64. */
INLINE double draw(uint64_t *state) {
    *state += UINT64_C(0x9e3779b97f4a7c15);
    uint64_t z = (*state ^ *state >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return (double)(int64_t)((z ^ z >> 31) >> 11) / 0x1p53;
}

INLINE long neighbour(const struct world *world, long cell, int direction) {
    long next = cell + world->stride[direction];
    if (next < 0 || next >= world->cells) {
        (void)fputs("the plain walk left its array\n", stderr);
        abort();
    }
    return next;
}

INLINE void touch(struct world *world, long cell) {
    if (world->touched_count == world->touched_capacity) {
        world->touched_capacity = 2 * world->touched_capacity + 1024;
        world->touched =
            checked(realloc(world->touched, (size_t)world->touched_capacity * sizeof(long)));
    }
    world->touched[world->touched_count++] = cell;
}

INLINE void visit_site(struct world *world, long cell, const int directions) {
    const pw_model *model = &world->plan->model;
    world->sites[cell] |= SITE_VISITED;
    for (int k = 0; k < directions; k++) {
        long next = neighbour(world, cell, k);
        if (world->sites[next])
            continue;
        bool sigma1 = draw(&world->random) < model->p;
        world->sites[next] = (uint8_t)(SIGMA2 + sigma1);
        world->unvisited += sigma1 | (model->r > 0);
        touch(world, next);
    }
}

static void visit_node(struct world *world, long cell, int directions) {
    const pw_model *model = &world->plan->model;
    world->nodes[cell] |= NODE_VISITED;
    for (int k = 0; k < directions; k++) {
        long next = neighbour(world, cell, k);
        bool sigma1 = world->nodes[next] & NODE_VISITED ? world->nodes[next] >> (k ^ 1) & 1
                                                        : draw(&world->random) < model->p;
        world->nodes[cell] |= (uint16_t)(sigma1 << k);
        if ((sigma1 || model->r > 0) && !world->nodes[next]) {
            world->nodes[next] = NODE_REACHED;
            world->unvisited++;
            touch(world, next);
        }
    }
}

static long plant_seed(struct world *world) {
    const pw_model *model = &world->plan->model;
    long cell = world->cells / 2;
    while (world->touched_count > 0) {
        long old = world->touched[--world->touched_count];
        if (world->nodes)
            world->nodes[old] = 0;
        else
            world->sites[old] = 0;
    }
    double mean_sigma = model->p + (1 - model->p) * model->r;
    double chance =
        model->r == 0 || model->start == PW_EQUILIBRIUM ? model->p / mean_sigma : model->p;
    if (world->sites)
        world->sites[cell] = draw(&world->random) < chance ? SIGMA1 : SIGMA2;
    touch(world, cell);
    world->unvisited = 1;
    world->visited = 0;
    return cell;
}

INLINE struct walk take_walk(struct world *world, const int directions, const bool bonds) {
    const pw_model *model = &world->plan->model;
    const double end = world->plan->walk_time - 1e-9; /* thirds must add up to 1 */
    const double scale = !bonds ? 0.5 : model->lattice == PW_TRIANGULAR ? 1.5 : 1;
    struct walk walk = {0};
    for (long cell = plant_seed(world);; walk.moves++) {
        if (bonds ? !(world->nodes[cell] & NODE_VISITED) : !(world->sites[cell] & SITE_VISITED)) {
            bonds ? visit_node(world, cell, directions) : visit_site(world, cell, directions);
            world->unvisited--;
            world->visited++;
            if (world->unvisited == 0 && (model->ensemble != PW_ALL || world->visited == 1))
                break;
        }
        if (walk.time >= end)
            break;

        double running[MOST_DIRECTIONS] = {0}, total = 0;
        for (int k = 0; k < directions; k++) {
            double weight = bonds ? (world->nodes[cell] >> k & 1 ? 1 : model->r)
                                  : world->weights[world->sites[cell] & KIND]
                                                  [world->sites[cell + world->stride[k]] & KIND];
            running[k] = total = k ? total + weight : weight * world->bias;
        }
        double mark = draw(&world->random) * total;
        int direction = 0;
        for (int k = 0; k < directions - 1; k++)
            direction += mark >= running[k];
        cell += world->stride[direction];
        walk.steps[direction]++;
        walk.time += scale / total;
    }
    return walk;
}

/* The usual cases get loops of their own, as a careful programmer would give them. */
static struct walk take_any_walk(struct world *world) {
    const pw_model *model = &world->plan->model;
    if (model->percolation == PW_BOND)
        return take_walk(world, model->lattice == PW_TRIANGULAR ? 6 : 2 * model->dimension, true);
    if (model->dimension == 2)
        return take_walk(world, 4, false);
    if (model->dimension == 3)
        return take_walk(world, 6, false);
    return take_walk(world, 2 * model->dimension, false);
}

static double squared_distance(const pw_model *model, const struct walk *walk) {
    double x[PW_MAX_DIMENSION], r2 = 0;
    for (size_t axis = 0; axis < PW_MAX_DIMENSION; axis++) {
        x[axis] = (double)(walk->steps[2 * axis] - walk->steps[2 * axis + 1]);
        r2 += x[axis] * x[axis];
    }
    /* The triangular lattice's three axes point at 0, 60 and -60 degrees. */
    return model->lattice == PW_TRIANGULAR ? r2 + x[0] * x[1] + x[0] * x[2] - x[1] * x[2] : r2;
}

static struct world make_world(const pw_plan *plan, double bias) {
    static const long SIDES[PW_MAX_DIMENSION] = {1000003, 16411, 1021, 127, 47, 25};
    const pw_model *model = &plan->model;
    struct world world = {.plan = plan, .random = plan->seed << 40, .cells = 1, .bias = bias};
    for (size_t axis = 0; axis < (size_t)model->dimension; axis++) {
        world.stride[2 * axis] = world.cells;
        world.cells *= SIDES[model->dimension - 1];
    }
    /* The other axes run on into each other; only the last has ends. Far walks need it longer. */
    if (model->r > 0 && plan->walk_time > 1e3)
        world.cells *= 3;
    if (model->lattice == PW_TRIANGULAR)
        world.stride[4] = world.stride[0] - world.stride[2];
    for (int k = 1; k < MOST_DIRECTIONS; k += 2)
        world.stride[k] = -world.stride[k - 1];
    if (model->percolation == PW_BOND)
        world.nodes = checked(calloc((size_t)world.cells, sizeof *world.nodes));
    else
        world.sites = checked(calloc((size_t)world.cells, sizeof *world.sites));

    const double sigma[3] = {[SIGMA2] = model->r, [SIGMA1] = 1};
    for (int from = SIGMA2; from <= SIGMA1; from++)
        for (int to = SIGMA2; to <= SIGMA1; to++)
            world.weights[from][to] = sigma[to] > 0 ? sigma[to] / (sigma[from] + sigma[to]) : 0;
    return world;
}

static void add(struct moments *moments, double x) {
    moments->sum += x;
    moments->squares += x * x;
}

static pw_estimate mean(struct moments moments, uint64_t count, double factor) {
    double n = (double)count, value = moments.sum / n;
    return (pw_estimate){factor * value,
                         factor * sqrt(fmax(0, moments.squares / n - value * value) / n)};
}

struct plain_result plain_run(const pw_plan *plan, double bias) {
    const pw_model *model = &plan->model;
    const bool bonds = model->percolation == PW_BOND;
    struct world world = make_world(plan, bias);
    struct moments excess = {0}, r = {0}, r2 = {0}, moves = {0}, sites = {0}, percolating = {0};
    struct plain_result result = {.row = {.walk_time = plan->walk_time}};
    pw_time_row *row = &result.row;
    while (row->walks < plan->clusters) {
        struct walk walk = take_any_walk(&world);
        bool finite = world.unvisited == 0, inactive = bonds && walk.moves == 0;
        result.moves += (double)walk.moves;
        add(&percolating, !finite);
        ++*(inactive ? &row->n_inactive : finite ? &row->n_fc : &row->n_pc);
        if (inactive || (finite && model->ensemble != PW_ALL))
            continue;
        row->walks++;
        add(&excess, walk.moves ? walk.time - plan->walk_time : 0);
        add(&r, sqrt(squared_distance(model, &walk)));
        add(&r2, squared_distance(model, &walk));
        add(&moves, (double)walk.moves);
        add(&sites, (double)world.visited);
    }
    row->mean_t = mean(excess, row->walks, 1);
    row->mean_t.value += plan->walk_time;
    row->mean_r = mean(r, row->walks, 1);
    row->mean_r2 = mean(r2, row->walks, 1);
    row->mean_moves = mean(moves, row->walks, 1);
    row->mean_sites = mean(sites, row->walks, 1);
    row->percolating_fraction =
        mean(percolating, row->n_pc + row->n_fc + row->n_inactive, bonds ? 1 : model->p);
    free(world.touched);
    free(world.nodes);
    free(world.sites);
    return result;
}
