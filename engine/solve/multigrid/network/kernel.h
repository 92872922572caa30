/* The arithmetic of a network's solve, written once for every CPU path. */
#ifndef ENGINE_NETWORK_KERNEL_H
#define ENGINE_NETWORK_KERNEL_H

#include "solve/multigrid/network/system.h"

enum { LANES = MOST_LANES };
typedef double real;
typedef double value __attribute__((vector_size(LANES * sizeof(double))));
typedef value sum;

#include "solve/multigrid/smoother.h"

static inline value load(const double lanes[LANES]) {
    return (value){lanes[0], lanes[1], lanes[2], lanes[3]};
}

static void clear(void *context, uint32_t tile) {
    const struct network_system *system = context;
    const struct level *level = system->graph.hierarchy.levels;
    const value kept = 1 - load(system->renewed), offset = load(system->offset);
    const size_t begin = level->tiles.first[tile], end = level->tiles.first[tile + 1];
    value *residual = level->residual, *potential = system->potential;
    if (!system->moved) {
        memset(residual + begin, 0, (end - begin) * sizeof(value));
        return;
    }
    for (size_t node = begin; node < end; node++) {
        residual[node] *= kept;
        potential[node] -= offset;
    }
}

static void evaluate(void *context, uint32_t slice) {
    struct network_system *system = context;
    const struct network network = *system->graph.network;
    const value *potential = system->moved ? system->potential : NULL;
    value *residual = system->graph.hierarchy.levels->residual, energy = {0};
    const value lanes = load(system->renewed), renewed[] = {ZERO, lanes}; /* by a loop, or not */
    const bool renews = lanes[0] + lanes[1] + lanes[2] + lanes[3] > 0;
    const int a = system->axes[0], b = system->axes[1], c = system->axes[2], d = system->axes[3];
    for (size_t edge = (size_t)slice * SLICE_EDGES, end = network_slice_end(&network, slice);
         edge < end; edge++) {
        const double *g = network_values(&network, edge), *x = g + 1;
        uint32_t from = network.ends[edge][0], to = network.ends[edge][1];
        value drop = {x[a], x[b], x[c], x[d]};
        if (potential)
            drop += potential[to] - potential[from];
        value current = *g * drop;
        energy += current * drop;
        if (renews) {
            current *= renewed[from != to];
            residual[from] += current;
            residual[to] -= current;
        }
    }
    energy += load(system->energy);
    memcpy(system->energy, &energy, sizeof energy);
}

static void overlap(void *context, uint32_t tile) {
    const struct network_system *system = context;
    const struct level *level = system->graph.hierarchy.levels;
    const value *z = level->directions[0], *step_product = system->step_product;
    const value *step = level->directions[1], *residual = level->residual;
    sum zAp = {0}, pr = {0};
    if (system->moved)
        for (size_t node = level->tiles.first[tile]; node < level->tiles.first[tile + 1]; node++) {
            zAp += z[node] * step_product[node];
            pr += step[node] * residual[node];
        }
    memcpy(level->tile_products[tile].pr, &pr, sizeof pr);
    memcpy(level->tile_products[tile].zAp, &zAp, sizeof zAp);
}

static void move(void *context, uint32_t tile) {
    const struct network_system *system = context;
    const struct level *level = system->graph.hierarchy.levels;
    const value *z = level->directions[0], *product = level->product;
    const value of_new = load(system->of_new), of_last = load(system->of_last);
    value *step = level->directions[1], *step_product = system->step_product;
    value *potential = system->potential, *residual = level->residual;
    const size_t begin = level->tiles.first[tile], end = level->tiles.first[tile + 1];
    if (!system->moved) {
        for (size_t node = begin; node < end; node++) {
            potential[node] = step[node] = of_new * z[node];
            residual[node] -= step_product[node] = of_new * product[node];
        }
        return;
    }
    for (size_t node = begin; node < end; node++) {
        potential[node] += step[node] = of_new * z[node] + of_last * step[node];
        residual[node] -= step_product[node] =
            of_new * product[node] + of_last * step_product[node];
    }
}

#define NETWORK_KERNEL                                                                             \
    { &SMOOTHER, clear, evaluate, overlap, move }

#endif
