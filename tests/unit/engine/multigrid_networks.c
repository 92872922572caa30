#include "multigrid_networks.h"

#include <stdlib.h>

static void *zeroed(size_t count, size_t size) {
    void *memory = calloc(count + 1, size);
    if (!memory)
        abort();
    return memory;
}

struct network test_network_new(int dimension, uint32_t nodes, size_t most_edges) {
    struct network network = {
        .dimension = dimension, .node_count = nodes, .edge_capacity = most_edges};
    network.ends = zeroed(most_edges, sizeof *network.ends);
    network.values = zeroed(most_edges * (size_t)(dimension + 1), sizeof *network.values);
    return network;
}

void test_network_free(struct network *network) {
    free(network->ends);
    free(network->values);
}

double *test_network_add(struct network *network, uint32_t from, uint32_t to, double g) {
    size_t edge = network->edge_count++;
    network->ends[edge][0] = from;
    network->ends[edge][1] = to;
    *network_values(network, edge) = g;
    return network_values(network, edge) + 1;
}

struct network test_network_bonds(int dimension, uint32_t side, double p, double r,
                                  struct random *random) {
    uint32_t sites = 1;
    for (int axis = 0; axis < dimension; axis++)
        sites *= side;
    struct network network = test_network_new(dimension, sites, (size_t)dimension * sites);
    for (uint32_t site = 0; site < sites; site++)
        for (uint32_t axis = 0, stride = 1; axis < (uint32_t)dimension; axis++, stride *= side) {
            bool wraps = site / stride % side == side - 1;
            uint32_t next = wraps ? site - (side - 1) * stride : site + stride;
            test_network_add(&network, site, next, random_uniform(random) < p ? 1 : r)[axis] = 1;
        }
    return network;
}

/* A forest of sites, each with its displacement from its parent. */
struct site {
    uint32_t parent, size, node;
    double x[PW_MAX_DIMENSION];
};

/* Moves an edge's ends to their roots, and its displacement with them. */
static void lift(const struct site *sites, int dimension, uint32_t ends[2], double *x) {
    for (int end = 0; end < 2; end++)
        for (; sites[ends[end]].parent != ends[end]; ends[end] = sites[ends[end]].parent)
            for (int axis = 0; axis < dimension; axis++)
                x[axis] += end ? -sites[ends[end]].x[axis] : sites[ends[end]].x[axis];
}

struct network test_network_contracted(int dimension, uint32_t side, double p,
                                       struct random *random) {
    struct network bonds = test_network_bonds(dimension, side, p, 0, random);
    struct site *sites = zeroed(bonds.node_count, sizeof *sites);
    for (uint32_t site = 0; site < bonds.node_count; site++)
        sites[site] = (struct site){.parent = site, .size = 1};
    for (size_t edge = 0; edge < bonds.edge_count; edge++) {
        double *values = network_values(&bonds, edge);
        uint32_t *ends = bonds.ends[edge];
        if (values[0] == 0)
            continue;
        lift(sites, dimension, ends, values + 1);
        if (ends[0] == ends[1])
            continue;
        bool child = sites[ends[1]].size < sites[ends[0]].size;
        sites[ends[child]].parent = ends[!child];
        sites[ends[!child]].size += sites[ends[child]].size;
        for (int axis = 0; axis < dimension; axis++)
            sites[ends[child]].x[axis] = child ? values[1 + axis] : -values[1 + axis];
    }

    struct network network = test_network_new(dimension, 0, bonds.edge_count);
    for (uint32_t site = 0; site < bonds.node_count; site++)
        if (sites[site].parent == site)
            sites[site].node = network.node_count++;
    for (size_t edge = 0; edge < bonds.edge_count; edge++) {
        double *values = network_values(&bonds, edge);
        uint32_t *ends = bonds.ends[edge];
        if (values[0] != 0)
            continue;
        lift(sites, dimension, ends, values + 1);
        double *x = test_network_add(&network, sites[ends[0]].node, sites[ends[1]].node, 1);
        for (int axis = 0; axis < dimension; axis++)
            x[axis] = values[1 + axis];
    }
    free(sites);
    test_network_free(&bonds);
    return network;
}

/* Gaussian elimination in which each pivot is a sum of conductances, so no contrast cancels. It
 * turns the currents that enter the nodes into potentials. */
static void eliminate(size_t n, long double *g, long double *v) {
    for (size_t k = n; k-- > 0;) {
        long double pivot = 0;
        for (size_t j = 0; j < k; j++)
            pivot += g[k * n + j];
        g[k * n + k] = pivot;
        for (size_t i = 0; i < k; i++) {
            if (g[k * n + i] == 0)
                continue;
            long double share = g[k * n + i] / pivot;
            v[i] += share * v[k];
            for (size_t j = 0; j < i; j++)
                g[i * n + j] += share * g[k * n + j];
        }
    }
    for (size_t k = 0; k < n; k++) {
        for (size_t j = 0; j < k; j++)
            v[k] += g[k * n + j] * v[j];
        v[k] = g[k * n + k] > 0 ? v[k] / g[k * n + k] : 0;
    }
}

static long double *solve(const struct network *network, int axis) {
    size_t n = network->node_count;
    long double *g = zeroed(n * n, sizeof *g), *v = zeroed(n, sizeof *v);
    for (size_t edge = 0; edge < network->edge_count; edge++) {
        const double *values = network_values(network, edge);
        size_t from = network->ends[edge][0], to = network->ends[edge][1];
        if (from == to)
            continue;
        g[from > to ? from * n + to : to * n + from] += values[0];
        v[from] += (long double)values[0] * values[1 + axis];
        v[to] -= (long double)values[0] * values[1 + axis];
    }
    eliminate(n, g, v);
    free(g);
    return v;
}

double test_network_dense(const struct network *network, int a, int b, double *potential) {
    long double *along_a = solve(network, a), *along_b = a == b ? along_a : solve(network, b);
    long double total = 0;
    for (size_t edge = 0; edge < network->edge_count; edge++) {
        const double *values = network_values(network, edge);
        uint32_t from = network->ends[edge][0], to = network->ends[edge][1];
        total += values[0] * (values[1 + a] + (along_a[to] - along_a[from])) *
                 (values[1 + b] + (along_b[to] - along_b[from]));
    }
    for (uint32_t node = 0; potential && node < network->node_count; node++)
        potential[node] = (double)along_a[node];
    if (along_b != along_a)
        free(along_b);
    free(along_a);
    return (double)total;
}
