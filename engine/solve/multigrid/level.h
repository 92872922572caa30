/* The multigrid's levels: graphs of conductances, each made by merging the nodes of the one before.
 *
 * A level's matrix is its graph's Laplacian, plus each node's conductance to the ground. The nodes
 * that merge, an aggregate, are connected and share one potential on the next level, so that its
 * conductances are plain sums. They are kept as floats, which changes the matrix by one part in
 * 10^7 whatever the contrast, as long as products with it are formed from differences.
 */
#ifndef ENGINE_LEVEL_H
#define ENGINE_LEVEL_H

#include "solve/multigrid/agenda.h"
#include "solve/multigrid/tiles.h"

#define NO_NODE UINT32_MAX

enum {
    MOST_LEVELS = 48,
    MOST_LANES = 4 /* systems that are solved side by side */
};

struct link {
    uint32_t to;
    float g;
};

/* For a new direction z, an earlier one p and a residual r, by lane. */
struct products {
    double zAz[MOST_LANES], zAp[MOST_LANES], zr[MOST_LANES], pr[MOST_LANES];
};

struct level {
    struct hierarchy *hierarchy;
    struct level *coarser; /* NULL for the last */
    uint32_t count;
    struct tiles tiles;

    /* Node i has links first[i] up to first[i + 1]; those before middle[i] go to lower nodes.
     * After the last comes a blank link, to a node past the last whose vectors hold 0. */
    uint32_t *first, *middle;
    struct link *links;
    uint32_t link_count;
    uint32_t *tile_links; /* each tile's first */
    float *ground;        /* NULL in a network */
    uint32_t *cells;      /* see aggregate.h; in `ground`, while the levels are built */

    /* An aggregate is a tree, and also a ring that leads from its root, through children before
     * their parents, back to the root. A node with no links is in none. */
    uint32_t *aggregate, *parent, *next;
    uint32_t *roots;                       /* of this level's nodes, on the finer level */
    uint32_t *tile_roots, *tile_aggregate; /* how many roots a tile has, and the first's number */
    float *scale; /* a node's strongest link, or half their sum if that is more; in `inverse` */

    /* Arrays of the smoother's own types. A correction is one or two directions, each found by a
     * cycle, times their weights. */
    void *inverse; /* of the diagonal */
    void *residual, *directions[2], *product;
    bool takes_two;
    int turn; /* which direction is being found */
    double weights[2][MOST_LANES];
    double first_energy[MOST_LANES];
    struct products *tile_products;
    float *drops; /* across the links, in an image's lower bound */
};

/* What a cycle does to one tile of a level, whose struct is the context: see smoother.h. */
struct smoother {
    int lanes;
    size_t real_size;
    step_function *invert, *sweep_up, *restrict_residual, *prolong, *sweep_down, *multiply,
        *measure;
};

struct hierarchy {
    struct agenda *agenda;
    struct storage *storage;
    const struct smoother *smoother;
    uint64_t spare_links; /* that further levels may have */
    int depth;
    struct level levels[MOST_LEVELS];
};

/* Whether every array so far could be had. If not, it fails the agenda. */
static inline bool hierarchy_has_storage(struct hierarchy *hierarchy) {
    pw_status status = hierarchy->storage->status;
    if (status != PW_OK)
        agenda_fail(hierarchy->agenda, status);
    return status == PW_OK;
}

/* What a node adds to its aggregate's ground. One that is held far more firmly than it is linked
 * is put back by any sweep, and must not hold the others as firmly. */
static inline float level_passed_ground(const struct level *level, uint32_t node) {
    float ground = level->ground[node], most = 0;
    for (uint32_t at = level->first[node]; most < ground && at < level->first[node + 1]; at++)
        most += 2 * level->links[at].g;
    return most < ground ? most : ground;
}

/* Nanoseconds for a pass over a level's links, roughly. */
static inline uint64_t level_cost(const struct level *level) {
    return 3 * (uint64_t)level->count + level->link_count;
}

/* Adds a step for every tile, which costs as much as this many such passes. */
static inline void level_add_pass(struct level *level, step_function *run, uint64_t passes) {
    tiles_add_pass(&level->tiles, level->hierarchy->agenda, run, level, passes * level_cost(level));
}

#endif
