/* A resistor network that tiles space periodically: what the solvers of lattice samples work on.
 *
 * An edge has a conductance g, and the displacement x from its first node to its second. In a unit
 * field along axis a, the network dissipates
 *
 *     energy[a] = the least, over periodic potentials v, of the sum of g (x[a] + v2 - v1)^2,
 *
 * which is its conductivity along a times the volume of a tile. Edges may be parallel, or loops.
 */
#ifndef ENGINE_NETWORK_H
#define ENGINE_NETWORK_H

#include "percwalk.h"

struct network {
    int dimension;
    uint32_t node_count;
    size_t edge_count, edge_capacity;
    uint32_t (*ends)[2];
    double *values; /* for each edge g, then x along every axis */
};

static inline double *network_values(const struct network *network, size_t edge) {
    return network->values + edge * (size_t)(network->dimension + 1);
}

/* Makes room for so many edges in all. The dimension of a network must not change after that. */
bool pw_network_reserve(struct network *network, size_t edges);
void pw_network_free(struct network *network);

static inline size_t network_bytes(const struct network *network) {
    return network->edge_capacity * (size_t)(network->dimension + 2) * sizeof(double);
}

/* Appends an edge for which there is room, and returns its displacement to be filled in. */
static inline double *network_add(struct network *network, uint32_t from, uint32_t to, double g) {
    double *values = network_values(network, network->edge_count);
    network->ends[network->edge_count][0] = from;
    network->ends[network->edge_count++][1] = to;
    values[0] = g;
    return values + 1;
}

#endif
