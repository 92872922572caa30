#include "solve/multigrid/aggregate.h"

#include <math.h>

#define STRONG 0.2F

enum { MOST_IN_CELL = 8 };

/* The nodes that a tile's aggregates may take. */
struct reach {
    uint32_t first, count;
};

static struct reach reach_of(const struct level *level, uint32_t tile) {
    const uint32_t *first = level->tiles.first;
    return level->tiles.places ? (struct reach){first[tile], first[tile + 1] - first[tile]}
                               : (struct reach){0, level->count};
}

static bool reaches(struct reach reach, uint32_t node) {
    return node - reach.first < reach.count;
}

static bool may_merge(const struct level *level, struct reach reach, uint32_t node,
                      uint32_t other) {
    return reaches(reach, other) && level->aggregate[other] == NO_NODE &&
           (!level->cells || level->cells[other] == level->cells[node]);
}

/* Until they are numbered, aggregates go by their roots. */
static void join(struct level *level, uint32_t node, uint32_t parent) {
    uint32_t root = level->aggregate[parent];
    level->aggregate[node] = root;
    level->parent[node] = parent;
    level->next[node] = level->next[root];
    level->next[root] = node;
}

/* A neighbour that the node could follow but not lead is the better root. */
static uint32_t choose_root(const struct level *level, struct reach reach, uint32_t node) {
    uint32_t root = node;
    for (uint32_t at = level->first[node]; at < level->first[node + 1]; at++) {
        struct link link = level->links[at];
        if (link.g >= STRONG * level->scale[node] && may_merge(level, reach, node, link.to) &&
            link.g < STRONG * level->scale[link.to] && level->scale[link.to] > level->scale[root])
            root = link.to;
    }
    return root;
}

static void grow(struct level *level, struct reach reach, uint32_t root) {
    level->aggregate[root] = level->parent[root] = level->next[root] = root;
    const uint32_t most = level->cells ? MOST_IN_CELL : 1;
    struct link members[MOST_IN_CELL]; /* each with the weakest link on its way to the root */
    members[0] = (struct link){root, INFINITY};
    for (uint32_t member = 0, count = 1; member < count && (!member || count < most); member++) {
        uint32_t node = members[member].to;
        for (uint32_t at = level->first[node]; at < level->first[node + 1]; at++) {
            struct link way = level->links[at];
            way.g = way.g < members[member].g ? way.g : members[member].g;
            if (may_merge(level, reach, node, way.to) && way.g >= STRONG * level->scale[way.to]) {
                join(level, way.to, node);
                if (count < most)
                    members[count++] = way;
            }
        }
    }
}

void pw_aggregate_grow(void *context, uint32_t tile) {
    struct level *level = context;
    struct reach reach = reach_of(level, tile);
    for (uint32_t node = level->tiles.first[tile]; node < level->tiles.first[tile + 1]; node++)
        while (level->aggregate[node] == NO_NODE)
            grow(level, reach, choose_root(level, reach, node));
}

static bool has_links(const struct level *level, uint32_t node) {
    return level->scale[node] > 0;
}

static void follow_strongest(struct level *level, struct reach reach, uint32_t node) {
    struct link best = {NO_NODE, 0};
    float strongest = 0;
    for (uint32_t at = level->first[node]; at < level->first[node + 1]; at++) {
        struct link link = level->links[at];
        strongest = link.g > strongest ? link.g : strongest;
        if (link.g > best.g && reaches(reach, link.to))
            best = link;
    }
    if (best.g > STRONG * strongest)
        join(level, node, best.to);
}

void pw_aggregate_adopt(void *context, uint32_t tile) {
    struct level *level = context;
    struct reach reach = reach_of(level, tile);
    uint32_t roots = 0;
    for (uint32_t node = level->tiles.first[tile]; node < level->tiles.first[tile + 1]; node++) {
        if (level->next[node] == node)
            follow_strongest(level, reach, node);
        roots += level->parent[node] == node && has_links(level, node);
    }
    level->tile_roots[tile] = roots;
}

void pw_aggregate_number(void *context, uint32_t tile) {
    struct level *level = context, *coarser = level->coarser;
    uint32_t number = level->tile_aggregate[tile];
    for (uint32_t root = level->tiles.first[tile]; root < level->tiles.first[tile + 1]; root++) {
        if (level->parent[root] != root)
            continue;
        if (!has_links(level, root)) {
            level->aggregate[root] = NO_NODE;
            continue;
        }
        uint32_t node = root;
        do {
            node = level->next[node];
            level->aggregate[node] = number;
        } while (node != root);
        coarser->roots[number] = root;
        if (level->cells)
            coarser->cells[number] = cell_around(level->cells[root]);
        number++;
    }
}
