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

#define ZERO ((value){0})

static inline value weight_of(const struct level *level, int turn) {
    sum weight;
    memcpy(&weight, level->weights[turn], sizeof weight);
    return (value)weight;
}

/* Rows differ in length at random, and a branch on that would cost more than the row. So links are
 * taken in groups that hold most rows, or half rows, and the blank link fills them up. */
enum { HALF_ROW = 4, WHOLE_ROW = 6 };

struct rows {
    const uint32_t *first, *middle;
    const struct link *links;
    size_t blank;
    size_t begin, end; /* the tile's nodes */
};

static inline struct rows rows_of(const struct level *level, uint32_t tile) {
    return (struct rows){level->first,
                         level->middle,
                         level->links,
                         level->link_count,
                         level->tiles.first[tile],
                         level->tiles.first[tile + 1]};
}

enum link_term { INFLOW, OUTFLOW, ENERGY }; /* g x, g (own - x), or g (own - x)^2 */

static inline __attribute__((always_inline)) value add_links(const struct rows *rows, size_t at,
                                                             size_t end, size_t group,
                                                             enum link_term term, const value *x,
                                                             value own, value total) {
    do {
#pragma GCC unroll 8
        for (size_t next = 0; next < group; next++) {
            size_t index = at + next < end ? at + next : rows->blank;
            __asm__("" : "+r"(index)); /* or the compiler would branch after all */
            const struct link *link = &rows->links[index];
            value drop = term == INFLOW ? x[link->to] : own - x[link->to];
            total += term == ENERGY ? (real)link->g * drop * drop : (real)link->g * drop;
        }
        at += group;
    } while (at < end);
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
    const struct rows rows = rows_of(level, tile);
    const real *inverse = level->inverse;
    const value *product = level->product;
    value *residual = level->residual, *x = level->directions[level->turn];
    if (level->turn) {
        value weight = weight_of(level, 0);
        for (size_t node = rows.begin; node < rows.end; node++)
            residual[node] -= weight * product[node];
    }
    for (size_t node = rows.begin; node < rows.end; node++)
        x[node] = inverse[node] * add_links(&rows, rows.first[node], rows.middle[node], HALF_ROW,
                                            INFLOW, x, ZERO, residual[node]);
    if (level->coarser)
        memset((value *)level->coarser->residual + level->tile_aggregate[tile], 0,
               level->tile_roots[tile] * sizeof(value));
}

/* All that such a sweep leaves of the residual comes from the higher nodes. */
static void restrict_residual(void *context, uint32_t tile) {
    const struct level *level = context;
    const struct rows rows = rows_of(level, tile);
    const uint32_t *aggregate = level->aggregate;
    const value *x = level->directions[level->turn];
    value *coarse = level->coarser->residual;
    for (size_t node = rows.begin; node < rows.end; node++)
        if (aggregate[node] != NO_NODE)
            coarse[aggregate[node]] += add_links(&rows, rows.middle[node], rows.first[node + 1],
                                                 HALF_ROW, INFLOW, x, ZERO, ZERO);
}

static void prolong(void *context, uint32_t tile) {
    const struct level *level = context, *coarser = level->coarser;
    const struct rows rows = rows_of(level, tile);
    const uint32_t *aggregate = level->aggregate;
    const value *one = coarser->directions[0], *two = coarser->directions[coarser->takes_two];
    const value of_one = weight_of(coarser, 0), of_two = weight_of(coarser, 1);
    value *x = level->directions[level->turn];
    for (size_t node = rows.begin; node < rows.end; node++)
        if (aggregate[node] != NO_NODE)
            x[node] += of_one * one[aggregate[node]] + of_two * two[aggregate[node]];
}

static void sweep_down(void *context, uint32_t tile) {
    const struct level *level = context;
    const struct rows rows = rows_of(level, tile);
    const real *inverse = level->inverse;
    const value *residual = level->residual;
    value *x = level->directions[level->turn];
    if (!level->coarser) { /* the lower nodes are as the sweep up left them */
        for (size_t node = rows.end; node-- > rows.begin;)
            x[node] += inverse[node] * add_links(&rows, rows.middle[node], rows.first[node + 1],
                                                 HALF_ROW, INFLOW, x, ZERO, ZERO);
        return;
    }
    for (size_t node = rows.end; node-- > rows.begin;)
        x[node] = inverse[node] * add_links(&rows, rows.first[node], rows.first[node + 1],
                                            WHOLE_ROW, INFLOW, x, ZERO, residual[node]);
}

/* The first direction's product with the matrix, with zAz and zr. */
static void multiply(void *context, uint32_t tile) {
    const struct level *level = context;
    const struct rows rows = rows_of(level, tile);
    const float *ground = level->ground;
    const value *z = level->directions[0], *residual = level->residual;
    value *product = level->product;
    sum zAz = {0}, zr = {0};
    for (size_t node = rows.begin; node < rows.end; node++) {
        value own = z[node];
        value out = add_links(&rows, rows.first[node], rows.first[node + 1], WHOLE_ROW, OUTFLOW, z,
                              own, ground ? (real)ground[node] * own : ZERO);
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
    const struct rows rows = rows_of(level, tile);
    const float *ground = level->ground;
    const value *z = level->directions[1], *residual = level->residual, *product = level->product;
    sum zAz = {0}, zAp = {0}, zr = {0};
    for (size_t node = rows.begin; node < rows.end; node++) {
        value own = z[node];
        zAz += (sum)add_links(&rows, rows.first[node], rows.middle[node], HALF_ROW, ENERGY, z, own,
                              ground ? (real)ground[node] * own * own : ZERO);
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
