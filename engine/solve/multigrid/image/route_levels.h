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
    real *share;       /* one over its links there; in the end, the drop that the tree adds */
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
        routes.ground_drop[node] = routes.excess[node] * inverse[node];
        routes.excess[node] -= level->ground[node] * routes.ground_drop[node];
        if (coarse && level->aggregate[node] != NO_NODE)
            coarse[level->aggregate[node]] += routes.excess[node];
    }
}

/* Sends a node's part of its aggregate's flows. */
static inline void send_out(const struct routes *routes, uint32_t node, const struct row *drops,
                            real ground_drop) {
    const struct level *level = routes->level;
    real sent = level_passed_ground(level, node) * ground_drop, inside = 0;
    if (sent != 0)
        routes->ground_drop[node] += sent / level->ground[node];
    for (uint32_t at = level->first[node]; at < level->first[node + 1]; at++) {
        struct link link = level->links[at];
        uint32_t aggregate = level->aggregate[link.to];
        if (aggregate == level->aggregate[node]) {
            inside += link.g;
            continue;
        }
        level->drops[at] = (float)row_sum(drops, aggregate);
        sent += (real)link.g * level->drops[at];
    }
    routes->excess[node] -= sent;
    routes->potential[node] = 0;
    routes->share[node] = inside > 0 ? 1 / inside : 0;
}

static inline real unsent(const struct routes *routes, uint32_t node) {
    const struct level *level = routes->level;
    const uint32_t aggregate = level->aggregate[node];
    real left = routes->excess[node];
    for (uint32_t at = level->first[node]; at < level->first[node + 1]; at++) {
        struct link link = level->links[at];
        if (level->aggregate[link.to] == aggregate)
            left -= link.g * (routes->potential[node] - routes->potential[link.to]);
    }
    return left;
}

static inline void send_to_parent(const struct routes *routes, uint32_t node) {
    const struct level *level = routes->level;
    uint32_t parent = level->parent[node], at = level->first[node];
    while (level->links[at].to != parent)
        at++;
    real left = unsent(routes, node);
    routes->excess[parent] += left;
    routes->share[node] = left / level->links[at].g;
}

static inline void set_inner_drops(const struct routes *routes, uint32_t node) {
    const struct level *level = routes->level;
    for (uint32_t at = level->first[node]; at < level->first[node + 1]; at++) {
        uint32_t other = level->links[at].to;
        if (level->aggregate[other] != level->aggregate[node])
            continue;
        real tree = (level->parent[node] == other ? routes->share[node] : 0) -
                    (level->parent[other] == node ? routes->share[other] : 0);
        level->drops[at] = (float)(routes->potential[node] - routes->potential[other] + tree);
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
        for (uint32_t link = level->first[at]; link < level->first[at + 1]; link++)
            row_add(&drops, level->links[link].to, level->drops[link]);
        EACH_MEMBER (node, finer, root)
            send_out(&routes, node, &drops, routes_of(level).ground_drop[at]);
        pw_row_clear(&drops);
        EACH_MEMBER (node, finer, root)
            routes.potential[node] += unsent(&routes, node) * routes.share[node];
        for (uint32_t node = finer->next[root]; node != root; node = finer->next[node])
            send_to_parent(&routes, node);
        EACH_MEMBER (node, finer, root)
            set_inner_drops(&routes, node);
    }
    if (drops.failed)
        agenda_fail(level->hierarchy->agenda, PW_NO_MEMORY);
}

#endif
