/* A network as a finest level: loops are left out, and parallel edges merge. */
#ifndef ENGINE_NETWORK_GRAPH_H
#define ENGINE_NETWORK_GRAPH_H

#include "solve/multigrid/level.h"
#include "solve/network.h"

enum { SLICE_EDGES = 1 << 16 };

struct network_graph {
    const struct network *network;
    struct hierarchy hierarchy;
    float weakest, strongest; /* of the edges */
    uint32_t most_edges;      /* of a node */
};

/* A step, for an empty hierarchy, that adds those that build every level. */
step_function pw_network_graph_build;

/* Adds a step for each slice of the edges, which costs this many nanoseconds an edge. */
static inline void network_add_pass(struct network_graph *graph, step_function *run, void *context,
                                    uint64_t cost) {
    size_t edges = graph->network->edge_count;
    agenda_add_items(graph->hierarchy.agenda, run, context, (uint32_t)(edges / SLICE_EDGES + 1),
                     cost * edges);
}

static inline size_t network_slice_end(const struct network *network, uint32_t slice) {
    size_t end = ((size_t)slice + 1) * SLICE_EDGES;
    return end < network->edge_count ? end : network->edge_count;
}

#endif
