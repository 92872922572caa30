/* The edges are sorted by node into the level's own links, and merged in place. Meanwhile `next`
 * counts a node's edges, and then marks their end.
 */
#include "solve/multigrid/network/graph.h"

#include <math.h>
#include <string.h>

#include "solve/multigrid/coarsen.h"
#include "solve/multigrid/row.h"

#define LEAST_CONDUCTANCE 1e-30 /* that a level can hold */

enum { FEW_NODES = 64, MOST_NODES_ROUND_HUB = 100000 };

static bool conducts(const struct network *network, size_t edge) {
    return *network_values(network, edge) > 0;
}

static void count_edges(void *context, uint32_t slice) {
    struct network_graph *graph = context;
    const struct network *network = graph->network;
    uint32_t *counts = graph->hierarchy.levels->next;
    for (size_t edge = (size_t)slice * SLICE_EDGES, end = network_slice_end(network, slice);
         edge < end; edge++) {
        bool counted = conducts(network, edge);
        counts[network->ends[edge][0]] += counted;
        counts[network->ends[edge][1]] += counted;
    }
}

static void clear_counts(void *context, uint32_t tile) {
    struct level *level = context;
    const uint32_t *first = level->tiles.first;
    memset(level->next + first[tile], 0, (first[tile + 1] - first[tile]) * sizeof *level->next);
}

static void place_edges(void *context, uint32_t tile) {
    struct network_graph *graph = context;
    struct level *level = graph->hierarchy.levels;
    uint32_t end = level->link_count;
    for (uint32_t node = level->tiles.first[tile]; node < level->tiles.first[tile + 1]; node++) {
        uint32_t count = level->next[node];
        level->next[node] = end;
        end += count;
        graph->most_edges = count > graph->most_edges ? count : graph->most_edges;
    }
    level->link_count = end;
}

static void sort_edges(void *context, uint32_t slice) {
    struct network_graph *graph = context;
    const struct network *network = graph->network;
    uint32_t *ends = graph->hierarchy.levels->next;
    struct link *links = graph->hierarchy.levels->links;
    float weakest = graph->weakest, strongest = graph->strongest;
    for (size_t edge = (size_t)slice * SLICE_EDGES, end = network_slice_end(network, slice);
         edge < end; edge++) {
        if (!conducts(network, edge))
            continue;
        uint32_t one = network->ends[edge][0], other = network->ends[edge][1];
        double exact = *network_values(network, edge);
        float g = (float)(exact > LEAST_CONDUCTANCE ? exact : LEAST_CONDUCTANCE);
        links[ends[one]++] = (struct link){other, g};
        links[ends[other]++] = (struct link){one, g};
        weakest = g < weakest ? g : weakest;
        strongest = g > strongest ? g : strongest;
    }
    graph->weakest = weakest;
    graph->strongest = strongest;
}

static void merge_edges(void *context, uint32_t tile) {
    struct level *level = context;
    struct row row;
    pw_row_init(&row);
    uint32_t node = level->tiles.first[tile];
    uint32_t at = node ? level->next[node - 1] : 0, end = node ? level->link_count : 0;
    for (; node < level->tiles.first[tile + 1]; node++) {
        row_begin(&row, node);
        for (uint32_t last = level->next[node]; at < last; at++)
            row_add(&row, level->links[at].to, level->links[at].g);
        end = pw_row_store(&row, level, end);
    }
    level->first[node] = level->link_count = end;
    if (row.failed)
        agenda_fail(level->hierarchy->agenda, PW_NO_MEMORY);
}

/* Sweeps alone are quicker where the edges are alike and every node is a few steps from any other:
 * in a tiny network, or one that a hub holds together, such as a cluster of superconductor. */
static void coarsen_if_it_pays(void *context, uint32_t item) {
    struct network_graph *graph = context;
    struct level *level = graph->hierarchy.levels;
    bool compact = level->count <= FEW_NODES ||
                   (level->count <= MOST_NODES_ROUND_HUB && graph->most_edges >= level->count / 8);
    if (!compact || graph->strongest > 4 * graph->weakest)
        pw_coarsen(level, item);
}

void pw_network_graph_build(void *context, uint32_t item) {
    (void)item;
    struct network_graph *graph = context;
    struct hierarchy *hierarchy = &graph->hierarchy;
    size_t edges = graph->network->edge_count;
    struct tiles tiles;
    struct link *links = pw_storage_take(hierarchy->storage, 2 * edges + 1, sizeof *links);
    if (!pw_tiles_slice(&tiles, hierarchy->storage, graph->network->node_count)) {
        agenda_fail(hierarchy->agenda, hierarchy->storage->status);
        return;
    }
    struct level *level = pw_coarsen_append(hierarchy, &tiles);
    if (!level)
        return;
    level->links = links;
    graph->weakest = INFINITY;
    graph->strongest = 0;
    graph->most_edges = 0;
    level_add_pass(level, clear_counts, 1);
    network_add_pass(graph, count_edges, graph, 2);
    tiles_add_pass(&tiles, hierarchy->agenda, place_edges, graph, level->count);
    network_add_pass(graph, sort_edges, graph, 5);
    tiles_add_pass(&tiles, hierarchy->agenda, merge_edges, level, 10 * edges);
    agenda_add(hierarchy->agenda, coarsen_if_it_pays, graph);
}
