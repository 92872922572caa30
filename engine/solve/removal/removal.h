/* Reduces a periodic network exactly, by removing its nodes, those of lowest degree first.
 *
 * Removing a node joins each pair of its neighbours by g_i g_j / (the sum of its g), with the
 * displacement x_j - x_i: the walker's hops with that node skipped. Two parallel edges become one
 * with their weighted mean displacement, and g1 g2 / (g1 + g2) (x1 - x2)^2 goes to the energy.
 * Conductances and energies are only ever added, so nothing cancels.
 *
 * Near the threshold every node goes. Above it the neighbours multiply; removal then stops, and
 * leaves a smaller network whose energy makes up the rest.
 */
#ifndef ENGINE_REMOVAL_H
#define ENGINE_REMOVAL_H

#include "solve/network.h"
#include "solve/removal/adjacency.h"

/* Start from {0}. */
struct removal {
    struct network *network; /* its edges lead from their lower node to their higher */
    double energy[PW_MAX_DIMENSION];
    bool done;

    size_t given_edges, entered_edges;
    struct adjacency adjacency;
    ARRAY(uint32_t) spare_edges;
    size_t spare_count;

    /* A round removes those of the nodes in `due` whose degree is still within the limit. */
    ARRAY(uint32_t) left, due;
    size_t left_count, due_count, next_due;
    unsigned degree_limit;
};

/* Begins on a network whose nodes have a lattice's degree at most. It is changed in place. */
pw_status pw_removal_start(struct removal *removal, struct network *network);

/* Works for some microseconds, which it adds to `effort`. */
pw_status pw_removal_step(struct removal *removal, uint64_t *effort);

size_t pw_removal_bytes(const struct removal *removal);
void pw_removal_free(struct removal *removal);

#endif
