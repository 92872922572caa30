/* The lower bound, on the coarse levels. Include it after defining `real`.
 *
 * A potential's energy exceeds the least by r A^-1 r, and by Thomson's principle that is at most
 * the energy of any flow that carries off the residual r. Such a flow is built from the top down.
 * What a level's link carries is shared among the finer links that it stands for, all at one drop
 * of potential. That leaves each aggregate in balance as a whole. Inside it, a sweep spreads
 * most of what must still move, and its tree takes the rest exactly.
 */
#ifndef ENGINE_IMAGE_ROUTE_LEVELS_H
#define ENGINE_IMAGE_ROUTE_LEVELS_H

#include <string.h>

#include "solve/multigrid/row.h"

/* What a level's vectors hold meanwhile. */
struct routes {
    const struct level *level;
    real *excess;      /* that a node has yet to send */
    real *ground_drop; /* across its link to the ground */
    real *potential;   /* within its aggregate */
    real *tree_drop;   /* that the tree adds, on the link to its parent */
};

static inline struct routes routes_of(const struct level *level) {
    return (struct routes){level, level->residual, level->product, level->directions[0],
                           level->directions[1]};
}

/* On the way up, the ground takes its share at once: the links on may be far weaker. */
static void gather_residual(void *context, uint32_t tile) {
    const struct routes routes = routes_of(context);
    const struct level *level = context;
    const real *inverse = level->inverse;
    real *coarse = level->coarser ? level->coarser->residual : NULL;
    if (coarse)
        memset(coarse + level->tile_aggregate[tile], 0, level->tile_roots[tile] * sizeof *coarse);
    for (uint32_t node = level->tiles.first[tile]; node < level->tiles.first[tile + 1]; node++) {
        routes.potential[node] = routes.tree_drop[node] = 0;
        routes.ground_drop[node] = routes.excess[node] * inverse[node];
        routes.excess[node] -= level->ground[node] * routes.ground_drop[node];
        if (coarse && level->aggregate[node] != NO_NODE)
            coarse[level->aggregate[node]] += routes.excess[node];
    }
}

/* A neighbour in the same aggregate, or else the node itself, from which there is no drop. */
static inline uint32_t partner(const struct level *level, uint32_t node, uint32_t other) {
    uint32_t inside = 0 - (uint32_t)(level->aggregate[other] == level->aggregate[node]);
    return node ^ ((node ^ other) & inside);
}

/* Sends a node's part of its aggregate's flows, and sweeps it. */
static inline void send_out(const struct routes *routes, uint32_t node, const struct row *drops,
                            real ground_drop) {
    const struct level *level = routes->level;
    real sent = 0, inside = 0, inflow = 0;
    if (level->ground[node] > 0) {
        sent = level_passed_ground(level, node) * ground_drop;
        routes->ground_drop[node] += sent / level->ground[node];
    }
    for (uint32_t at = level->first[node]; at < level->first[node + 1]; at++) {
        struct link link = level->links[at];
        uint32_t other = partner(level, node, link.to);
        float drop = level->drops[at] = (float)row_sum(drops, level->aggregate[link.to]);
        sent += (real)link.g * drop;
        inside += link.g * (real)(other != node);
        inflow += link.g * routes->potential[other];
    }
    routes->excess[node] -= sent;
    routes->potential[node] = inside > 0 ? (routes->excess[node] + inflow) / inside : 0;
}

static inline void send_to_parent(const struct routes *routes, uint32_t node) {
    const struct level *level = routes->level;
    const uint32_t parent = level->parent[node];
    real left = routes->excess[node], g = 0;
    for (uint32_t at = level->first[node]; at < level->first[node + 1]; at++) {
        struct link link = level->links[at];
        left -=
            link.g * (routes->potential[node] - routes->potential[partner(level, node, link.to)]);
        g += link.g * (real)(link.to == parent);
    }
    routes->excess[parent] += left;
    routes->tree_drop[node] = left / g;
}

static inline void add_inner_drops(const struct routes *routes, uint32_t node) {
    const struct level *level = routes->level;
    for (uint32_t at = level->first[node]; at < level->first[node + 1]; at++) {
        uint32_t other = partner(level, node, level->links[at].to);
        real tree = routes->tree_drop[node] * (real)(level->parent[node] == other) -
                    routes->tree_drop[other] * (real)(level->parent[other] == node);
        level->drops[at] += (float)(routes->potential[node] - routes->potential[other] + tree);
    }
}

#define EACH_MEMBER(node, level, root)                                                             \
    for (uint32_t node = (level)->next[root]; (node) != NO_NODE;                                   \
         (node) = (node) == (root) ? NO_NODE : (level)->next[node])

/* Gives the finer level its drops, from this one's. */
static void route_level(void *context, uint32_t tile) {
    const struct level *level = context, *finer = level - 1;
    const struct routes routes = routes_of(finer);
    struct row drops;
    pw_row_init(&drops);
    for (uint32_t at = level->tiles.first[tile]; at < level->tiles.first[tile + 1]; at++) {
        const uint32_t root = level->roots[at];
        row_begin(&drops, at);
        for (uint32_t link = level->first[at]; link < level->first[at + 1]; link++)
            row_add(&drops, level->links[link].to, level->drops[link]);
        EACH_MEMBER (node, finer, root)
            send_out(&routes, node, &drops, routes_of(level).ground_drop[at]);
        pw_row_clear(&drops);
        for (uint32_t node = finer->next[root]; node != root; node = finer->next[node])
            send_to_parent(&routes, node);
        EACH_MEMBER (node, finer, root)
            add_inner_drops(&routes, node);
    }
    if (drops.failed)
        agenda_fail(level->hierarchy->agenda, PW_NO_MEMORY);
}

#endif
