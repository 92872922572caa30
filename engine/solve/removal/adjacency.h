/* Each node's neighbours, and the edge that leads to each, in groups that are searched at once. */
#ifndef ENGINE_ADJACENCY_H
#define ENGINE_ADJACENCY_H

#include <stdint.h>
#include <string.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "base/array.h"

enum { GROUP_SLOTS = 8 };

#define NOBODY UINT32_MAX

/* A node's list fills consecutive groups from the front. The other slots' node is NOBODY. */
struct slot_group {
    uint32_t node[GROUP_SLOTS], edge[GROUP_SLOTS];
};

struct neighbour_list {
    uint32_t first_group, degree, slots;
};

struct adjacency {
    ARRAY(struct neighbour_list) lists;
    ARRAY(struct slot_group) groups;
    size_t group_count;
};

/* A bit for each of a group's slots that holds this node. */
static inline unsigned group_matches(const struct slot_group *group, uint32_t node) {
#ifdef __SSE2__
    const __m128i wanted = _mm_set1_epi32((int)node), *slots = (const __m128i *)group->node;
    __m128i both = _mm_packs_epi32(_mm_cmpeq_epi32(_mm_loadu_si128(slots), wanted),
                                   _mm_cmpeq_epi32(_mm_loadu_si128(slots + 1), wanted));
    return (unsigned)_mm_movemask_epi8(_mm_packs_epi16(both, _mm_setzero_si128()));
#else
    unsigned matches = 0;
    for (int slot = 0; slot < GROUP_SLOTS; slot++)
        matches |= (unsigned)(group->node[slot] == node) << slot;
    return matches;
#endif
}

static inline struct slot_group *adjacency_group(const struct adjacency *adjacency, uint32_t node,
                                                 unsigned slot) {
    return &adjacency->groups.items[adjacency->lists.items[node].first_group + slot / GROUP_SLOTS];
}

/* The slot of a node's list that holds a neighbour, or one past the list's end. */
static inline unsigned adjacency_slot(const struct adjacency *adjacency, uint32_t node,
                                      uint32_t neighbour) {
    const struct slot_group *group = adjacency_group(adjacency, node, 0);
    const unsigned degree = adjacency->lists.items[node].degree;
    unsigned first = 0, matches = group_matches(group, neighbour);
    while (first + GROUP_SLOTS < degree && matches == 0) {
        first += GROUP_SLOTS;
        matches = group_matches(++group, neighbour);
    }
    return first + (unsigned)__builtin_ctz(matches | 1U << GROUP_SLOTS);
}

/* The edge between two nodes, or NOBODY. */
static inline uint32_t adjacency_edge(const struct adjacency *adjacency, uint32_t node,
                                      uint32_t neighbour) {
    unsigned slot = adjacency_slot(adjacency, node, neighbour);
    if (slot >= adjacency->lists.items[node].degree)
        return NOBODY;
    return adjacency_group(adjacency, node, slot)->edge[slot % GROUP_SLOTS];
}

static inline void adjacency_remove(struct adjacency *adjacency, uint32_t node,
                                    uint32_t neighbour) {
    unsigned slot = adjacency_slot(adjacency, node, neighbour);
    unsigned last = --adjacency->lists.items[node].degree;
    struct slot_group *to = adjacency_group(adjacency, node, slot);
    struct slot_group *from = adjacency_group(adjacency, node, last);
    to->node[slot % GROUP_SLOTS] = from->node[last % GROUP_SLOTS];
    to->edge[slot % GROUP_SLOTS] = from->edge[last % GROUP_SLOTS];
    from->node[last % GROUP_SLOTS] = NOBODY;
}

/* Makes room in a node's list for so many neighbours, by moving it to new groups. */
static inline bool adjacency_reserve(struct adjacency *adjacency, uint32_t node, unsigned slots) {
    struct neighbour_list *list = &adjacency->lists.items[node];
    if (slots <= list->slots)
        return true;
    size_t old = list->slots / GROUP_SLOTS, count = slots / GROUP_SLOTS + 1 + old / 2;
    if (!ARRAY_RESERVE(adjacency->groups, adjacency->group_count + count))
        return false;
    struct slot_group *groups = adjacency->groups.items + adjacency->group_count;
    memcpy(groups, adjacency_group(adjacency, node, 0), old * sizeof *groups);
    memset(groups + old, 0xff, (count - old) * sizeof *groups);
    list->first_group = (uint32_t)adjacency->group_count;
    list->slots = (uint32_t)(count * GROUP_SLOTS);
    adjacency->group_count += count;
    return true;
}

static inline void adjacency_append(struct adjacency *adjacency, uint32_t node, uint32_t neighbour,
                                    uint32_t edge) {
    unsigned slot = adjacency->lists.items[node].degree++;
    struct slot_group *group = adjacency_group(adjacency, node, slot);
    group->node[slot % GROUP_SLOTS] = neighbour;
    group->edge[slot % GROUP_SLOTS] = edge;
}

#endif
