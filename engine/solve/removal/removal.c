#include "solve/removal/removal.h"

#include <stdlib.h>

enum {
    MOST_DEGREE = 64, /* of a node that is removed */
    CHEAP_DEGREE = 6, /* beyond it, removal goes on only while the network has been shrinking */
    STEP_COST = 20000,
    PAIR_COST = 10
};

#define SPECIALISED static inline __attribute__((always_inline))

pw_status pw_removal_start(struct removal *removal, struct network *network) {
    struct adjacency *adjacency = &removal->adjacency;
    const uint32_t nodes = network->node_count;
    if (!ARRAY_RESERVE(adjacency->lists, nodes) || !ARRAY_RESERVE(adjacency->groups, nodes) ||
        !ARRAY_RESERVE(removal->left, nodes) || !ARRAY_RESERVE(removal->due, (size_t)nodes + 1) ||
        !ARRAY_RESERVE(removal->spare_edges, network->edge_count))
        return PW_NO_MEMORY;
    for (uint32_t node = 0; node < nodes; node++) {
        adjacency->lists.items[node] = (struct neighbour_list){node, 0, GROUP_SLOTS};
        memset(adjacency->groups.items[node].node, 0xff, sizeof adjacency->groups.items->node);
        removal->left.items[node] = node;
    }
    adjacency->group_count = removal->left_count = nodes;
    removal->network = network;
    removal->given_edges = network->edge_count;
    removal->entered_edges = removal->spare_count = removal->due_count = removal->next_due = 0;
    removal->done = false;
    memset(removal->energy, 0, sizeof removal->energy);
    return PW_OK;
}

/* ---- Edges and nodes. The dimension `d` is a constant in most callers. ---------------------- */

SPECIALISED double *values_of(const struct removal *removal, uint32_t edge, int d) {
    return removal->network->values + (size_t)edge * (size_t)(d + 1);
}

/* Merges an edge with these values into another between the same nodes. */
SPECIALISED void merge(struct removal *removal, uint32_t edge, const double *added, int d) {
    double *kept = values_of(removal, edge, d);
    double share = added[0] / (kept[0] + added[0]), series = kept[0] * share;
    kept[0] += added[0];
    for (int axis = 0; axis < d; axis++) {
        double gap = added[1 + axis] - kept[1 + axis];
        removal->energy[axis] += series * gap * gap;
        kept[1 + axis] += share * gap;
    }
}

static inline void connect(struct removal *removal, uint32_t a, uint32_t b, uint32_t edge) {
    adjacency_append(&removal->adjacency, a, b, edge);
    adjacency_append(&removal->adjacency, b, a, edge);
}

static inline double sign_between(uint32_t from, uint32_t to) {
    return 2 * (from < to) - 1;
}

/* Enters one of the given edges in its nodes' lists, unless it is a loop or doubles another. */
SPECIALISED bool enter_edge(struct removal *removal, uint32_t edge, int d) {
    struct adjacency *adjacency = &removal->adjacency;
    const uint32_t a = removal->network->ends[edge][0], b = removal->network->ends[edge][1];
    double *values = values_of(removal, edge, d);
    for (int axis = 0; axis < d; axis++)
        values[1 + axis] *= sign_between(a, b);
    uint32_t twin = adjacency_edge(adjacency, a, b);
    if (a == b) {
        for (int axis = 0; axis < d; axis++)
            removal->energy[axis] += values[0] * values[1 + axis] * values[1 + axis];
    } else if (twin != NOBODY) {
        merge(removal, twin, values, d);
    } else {
        if (!adjacency_reserve(adjacency, a, adjacency->lists.items[a].degree + 1U) ||
            !adjacency_reserve(adjacency, b, adjacency->lists.items[b].degree + 1U))
            return false;
        connect(removal, a, b, edge);
        return true;
    }
    removal->spare_edges.items[removal->spare_count++] = edge;
    return true;
}

static bool add_spare_edges(struct removal *removal, size_t count) {
    struct network *network = removal->network;
    if (!pw_network_reserve(network, network->edge_count + count) ||
        !ARRAY_RESERVE(removal->spare_edges, network->edge_count + count))
        return false;
    while (count-- > 0)
        removal->spare_edges.items[removal->spare_count++] = (uint32_t)network->edge_count++;
    return true;
}

SPECIALISED bool remove_node(struct removal *removal, uint32_t node, unsigned degree, int d) {
    struct adjacency *adjacency = &removal->adjacency;
    uint32_t ends[MOST_DEGREE];
    double star[MOST_DEGREE][PW_MAX_DIMENSION + 1], total = 0;
    for (unsigned i = 0; i < degree; i++) {
        const struct slot_group *group = adjacency_group(adjacency, node, i);
        const uint32_t end = ends[i] = group->node[i % GROUP_SLOTS];
        const uint32_t edge = group->edge[i % GROUP_SLOTS];
        const double *values = values_of(removal, edge, d);
        total += star[i][0] = values[0];
        for (int axis = 1; axis <= d; axis++)
            star[i][axis] = sign_between(node, end) * values[axis];
        removal->spare_edges.items[removal->spare_count++] = edge;
        adjacency_remove(adjacency, end, node);
        if (!adjacency_reserve(adjacency, end, adjacency->lists.items[end].degree + degree - 1))
            return false;
    }
    adjacency->lists.items[node].degree = 0;
    const size_t pairs = degree * (degree - 1) / 2;
    if (removal->spare_count < pairs && !add_spare_edges(removal, pairs))
        return false;

    for (unsigned i = 0; i + 1 < degree; i++) {
        const double share = star[i][0] / total;
        for (unsigned j = i + 1; j < degree; j++) {
            double values[PW_MAX_DIMENSION + 1] = {share * star[j][0]};
            for (int axis = 1; axis <= d; axis++)
                values[axis] = sign_between(ends[i], ends[j]) * (star[j][axis] - star[i][axis]);
            uint32_t edge = adjacency_edge(adjacency, ends[i], ends[j]);
            if (edge != NOBODY) {
                merge(removal, edge, values, d);
                continue;
            }
            edge = removal->spare_edges.items[--removal->spare_count];
            for (int k = 0; k <= d; k++)
                values_of(removal, edge, d)[k] = values[k];
            connect(removal, ends[i], ends[j], edge);
        }
    }
    return true;
}

/* ---- Rounds --------------------------------------------------------------------------------- */

/* Lists, by degree, about the quarter of the nodes with the fewest neighbours. False if there are
 * none, or if they are not worth removing. */
static bool plan_round(struct removal *removal) {
    const struct neighbour_list *lists = removal->adjacency.lists.items;
    uint32_t *left = removal->left.items, places[MOST_DEGREE + 2] = {0};
    size_t count = 0;
    for (size_t i = 0; i < removal->left_count; i++) {
        unsigned degree = lists[left[i]].degree;
        left[count] = left[i];
        count += degree > 0;
        places[degree <= MOST_DEGREE ? degree : MOST_DEGREE + 1]++;
    }
    removal->left_count = count;

    unsigned limit = 0;
    uint32_t due = 0;
    while (limit <= MOST_DEGREE && 4 * (size_t)due < count) {
        uint32_t of_degree = places[++limit];
        places[limit] = due;
        due += of_degree;
    }
    size_t edges = removal->network->edge_count - removal->spare_count;
    bool shrinking = 2 * edges <= removal->given_edges || count <= MOST_DEGREE;
    if (count == 0 || limit > MOST_DEGREE || (limit > CHEAP_DEGREE && !shrinking))
        return false;

    for (size_t i = 0; i < count; i++) {
        unsigned degree = lists[left[i]].degree;
        if (degree <= limit)
            removal->due.items[places[degree]++] = left[i];
    }
    removal->due_count = due;
    removal->next_due = 0;
    removal->degree_limit = limit;
    return true;
}

/* Makes the network that of the nodes that are left. */
static void leave_rest(struct removal *removal) {
    struct network *network = removal->network;
    const struct adjacency *adjacency = &removal->adjacency;
    const size_t slots = removal->left_count > 0 ? network->edge_count : 0;
    for (size_t edge = 0; edge < slots; edge++)
        network->ends[edge][0] = NOBODY;
    for (uint32_t i = 0; i < removal->left_count; i++) {
        const uint32_t node = removal->left.items[i];
        for (unsigned slot = 0; slot < adjacency->lists.items[node].degree; slot++) {
            const struct slot_group *group = adjacency_group(adjacency, node, slot);
            network->ends[group->edge[slot % GROUP_SLOTS]][node > group->node[slot % GROUP_SLOTS]] =
                i;
        }
    }
    network->node_count = (uint32_t)removal->left_count;
    network->edge_count = 0;
    for (size_t edge = 0; edge < slots; edge++) {
        const double *values = network_values(network, edge);
        if (network->ends[edge][0] != NOBODY)
            memmove(network_add(network, network->ends[edge][0], network->ends[edge][1], values[0]),
                    values + 1, (size_t)network->dimension * sizeof *values);
    }
    removal->done = true;
}

SPECIALISED pw_status step(struct removal *removal, uint64_t *effort, int d) {
    uint64_t cost = 0;
    for (; cost < STEP_COST && removal->entered_edges < removal->given_edges; cost += PAIR_COST)
        if (!enter_edge(removal, (uint32_t)removal->entered_edges++, d))
            return PW_NO_MEMORY;
    while (cost < STEP_COST) {
        if (removal->next_due == removal->due_count) {
            cost += removal->left_count;
            if (!plan_round(removal)) {
                leave_rest(removal);
                break;
            }
        }
        uint32_t node = removal->due.items[removal->next_due++];
        unsigned degree = removal->adjacency.lists.items[node].degree;
        if (degree > removal->degree_limit)
            continue;
        cost += PAIR_COST * (degree * (degree + 1) / 2);
        if (!(degree == 2   ? remove_node(removal, node, 2, d)
              : degree == 3 ? remove_node(removal, node, 3, d)
                            : remove_node(removal, node, degree, d)))
            return PW_NO_MEMORY;
    }
    *effort += cost;
    return PW_OK;
}

pw_status pw_removal_step(struct removal *removal, uint64_t *effort) {
    const int d = removal->network->dimension;
    return d == 2   ? step(removal, effort, 2)
           : d == 3 ? step(removal, effort, 3)
                    : step(removal, effort, d);
}

size_t pw_removal_bytes(const struct removal *removal) {
    return ARRAY_BYTES(removal->adjacency.lists) + ARRAY_BYTES(removal->adjacency.groups) +
           ARRAY_BYTES(removal->spare_edges) + ARRAY_BYTES(removal->left) +
           ARRAY_BYTES(removal->due);
}

void pw_removal_free(struct removal *removal) {
    free(removal->adjacency.lists.items);
    free(removal->adjacency.groups.items);
    free(removal->spare_edges.items);
    free(removal->left.items);
    free(removal->due.items);
}
