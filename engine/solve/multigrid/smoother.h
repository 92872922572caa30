/* What a cycle does on a level: Gauss-Seidel sweeps, transfers and products, a tile at a time.
 *
 * Include it after defining `real`, LANES, `value` (a real, or a vector of LANES doubles) and `sum`
 * (a double, or that vector). It defines SMOOTHER. The order of the arithmetic is fixed, so every
 * CPU path gives the same bits.
 */
#ifndef ENGINE_SMOOTHER_H
#define ENGINE_SMOOTHER_H

#include <string.h>

#include "solve/multigrid/level.h"

static inline value weight_of(const struct level *level, int turn) {
    sum weight;
    memcpy(&weight, level->weights[turn], sizeof weight);
    return (value)weight;
}

static inline value add_links(value total, const struct link *links, uint32_t first, uint32_t end,
                              const value *x) {
    for (size_t at = first; at < end; at++)
        total += (real)links[at].g * x[links[at].to];
    return total;
}

static void invert(void *context, uint32_t tile) {
    const struct level *level = context;
    real *inverse = level->inverse;
    for (uint32_t node = level->tiles.first[tile]; node < level->tiles.first[tile + 1]; node++) {
        double diagonal = level->ground ? level->ground[node] : 0;
        for (uint32_t at = level->first[node]; at < level->first[node + 1]; at++)
            diagonal += level->links[at].g;
        inverse[node] = diagonal > 0 ? (real)(1 / diagonal) : 0;
    }
}

/* Starts a direction from 0. On the second turn it first takes the first from the residual. */
static void sweep_up(void *context, uint32_t tile) {
    const struct level *level = context;
    const uint32_t *first = level->first, *middle = level->middle;
    const struct link *links = level->links;
    const real *inverse = level->inverse;
    const value *product = level->product;
    value *residual = level->residual, *x = level->directions[level->turn];
    const size_t begin = level->tiles.first[tile], end = level->tiles.first[tile + 1];
    if (level->turn) {
        value weight = weight_of(level, 0);
        for (size_t node = begin; node < end; node++)
            residual[node] -= weight * product[node];
    }
    for (size_t node = begin; node < end; node++)
        x[node] = add_links(residual[node], links, first[node], middle[node], x) * inverse[node];
    if (level->coarser)
        memset((value *)level->coarser->residual + level->tile_aggregate[tile], 0,
               level->tile_roots[tile] * sizeof(value));
}

/* All that such a sweep leaves of the residual comes from the higher nodes. */
static void restrict_residual(void *context, uint32_t tile) {
    const struct level *level = context;
    const uint32_t *first = level->first, *middle = level->middle, *aggregate = level->aggregate;
    const struct link *links = level->links;
    const value *x = level->directions[level->turn];
    value *coarse = level->coarser->residual;
    for (size_t node = level->tiles.first[tile], end = level->tiles.first[tile + 1]; node < end;
         node++)
        if (aggregate[node] != NO_NODE)
            coarse[aggregate[node]] +=
                add_links((value){0}, links, middle[node], first[node + 1], x);
}

static void prolong(void *context, uint32_t tile) {
    const struct level *level = context, *coarser = level->coarser;
    const uint32_t *aggregate = level->aggregate;
    const value *one = coarser->directions[0], *two = coarser->directions[coarser->takes_two];
    const value of_one = weight_of(coarser, 0), of_two = weight_of(coarser, 1);
    value *x = level->directions[level->turn];
    for (size_t node = level->tiles.first[tile], end = level->tiles.first[tile + 1]; node < end;
         node++)
        if (aggregate[node] != NO_NODE)
            x[node] += of_one * one[aggregate[node]] + of_two * two[aggregate[node]];
}

/* Its items count the tiles from the last. */
static void sweep_down(void *context, uint32_t item) {
    const struct level *level = context;
    const uint32_t *first = level->first, tile = level->tiles.count - 1 - item;
    const struct link *links = level->links;
    const real *inverse = level->inverse;
    const value *residual = level->residual;
    value *x = level->directions[level->turn];
    for (size_t node = level->tiles.first[tile + 1], begin = level->tiles.first[tile];
         node-- > begin;)
        x[node] = add_links(residual[node], links, first[node], first[node + 1], x) * inverse[node];
}

/* The first direction's product with the matrix, with zAz and zr. */
static void multiply(void *context, uint32_t tile) {
    const struct level *level = context;
    const uint32_t *first = level->first;
    const struct link *links = level->links;
    const float *ground = level->ground;
    const value *z = level->directions[0], *residual = level->residual;
    value *product = level->product;
    sum zAz = {0}, zr = {0};
    for (size_t node = level->tiles.first[tile], end = level->tiles.first[tile + 1]; node < end;
         node++) {
        value own = z[node], out = ground ? (real)ground[node] * own : (value){0};
        for (size_t at = first[node], last = first[node + 1]; at < last; at++)
            out += (real)links[at].g * (own - z[links[at].to]);
        product[node] = out;
        zAz += (sum)own * (sum)out;
        zr += (sum)own * (sum)residual[node];
    }
    memcpy(level->tile_products[tile].zAz, &zAz, sizeof zAz);
    memcpy(level->tile_products[tile].zr, &zr, sizeof zr);
}

/* The products of the second direction, z, with the first as p. */
static void measure(void *context, uint32_t tile) {
    const struct level *level = context;
    const uint32_t *first = level->first, *middle = level->middle;
    const struct link *links = level->links;
    const float *ground = level->ground;
    const value *z = level->directions[1], *residual = level->residual, *product = level->product;
    sum zAz = {0}, zAp = {0}, zr = {0};
    for (size_t node = level->tiles.first[tile], end = level->tiles.first[tile + 1]; node < end;
         node++) {
        value own = z[node], energy = ground ? (real)ground[node] * own * own : (value){0};
        for (size_t at = first[node], last = middle[node]; at < last; at++) {
            value drop = own - z[links[at].to];
            energy += (real)links[at].g * drop * drop;
        }
        zAz += (sum)energy;
        zAp += (sum)own * (sum)product[node];
        zr += (sum)own * (sum)residual[node];
    }
    memcpy(level->tile_products[tile].zAz, &zAz, sizeof zAz);
    memcpy(level->tile_products[tile].zAp, &zAp, sizeof zAp);
    memcpy(level->tile_products[tile].zr, &zr, sizeof zr);
}

static const struct smoother SMOOTHER = {
    LANES,   sizeof(real), invert,   sweep_up, restrict_residual,
    prolong, sweep_down,   multiply, measure,
};

#endif
