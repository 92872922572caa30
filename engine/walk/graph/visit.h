/* Growing a graph by one visited site. Include a simd_PATH.h first. */
#ifndef ENGINE_GRAPH_VISIT_H
#define ENGINE_GRAPH_VISIT_H

#include "walk/graph/graph.h"
#include "walk/neighbours.h"

/* By the number of neighbours: which of them each slot leads to. One past the last is no move. */
static const uint8_t SLOT_OWNERS[SLOTS + 1][SLOTS] = {
    [1] = {0, 0, 0, 0}, [2] = {0, 0, 1, 1}, [3] = {0, 1, 2, 3}, [4] = {0, 1, 2, 3}};

/* Adds a stub for a site that has not been seen before. */
ALWAYS_INLINE struct stub *graph_add(struct patch *patch, uint32_t *words,
                                     const struct lattice *lattice, struct key key, uint32_t note) {
    uint32_t offset = patch->free_stubs;
    if (offset) {
        patch->free_stubs = graph_stub(words, offset)->next;
    } else {
        offset = patch->low;
        patch->low += lattice->directions < MAX_DIRECTIONS ? 3 * NODE_WORDS : 4 * NODE_WORDS;
        for (int slot = 0; slot < SLOTS; slot++)
            graph_link(words, offset, slot, offset, COST_PARKED);
    }
    uint32_t site = patch->low;
    patch->low += NODE_WORDS;
    __builtin_prefetch(words + site + 8 * NODE_WORDS, 1);
    for (int slot = 0; slot < SLOTS; slot++)
        graph_link(words, site, slot, offset, COST_PARKED);
    *graph_note(words, site) = note;

    uint32_t *bucket = graph_bucket(patch, key);
    struct stub *stub = graph_stub(words, offset);
    stub->key = key;
    stub->next = *bucket;
    stub->site = site;
    stub->unlinked = (uint16_t)sigma1_directions(lattice, key);
    stub->link_count = 0;
    *bucket = offset;
    patch->frontier++;
    return stub;
}

/* The word that refers to the stub with this key, or the 0 that ends its bucket. */
ALWAYS_INLINE uint32_t *graph_find(const struct patch *patch, uint32_t *words, struct key key) {
    uint32_t *reference = graph_bucket(patch, key);
    while (*reference && memcmp(&graph_stub(words, *reference)->key, &key, sizeof key) != 0)
        reference = &graph_stub(words, *reference)->next;
    return reference;
}

ALWAYS_INLINE void link_few(uint32_t *words, struct stub *stub) {
    const uint32_t site = stub->site, count = stub->link_count;
    stub->links[count] = site;
    UNROLL
    for (int slot = 0; slot < SLOTS; slot++) {
        uint32_t owner = SLOT_OWNERS[count][slot];
        uint32_t moves = slot < SLOTS - 1 || owner < count;
        graph_link(words, site, slot, stub->links[owner], MOVE_COSTS[count] * moves);
    }
}

/* Links a stub to all its conducting neighbours, adding stubs for the new ones. The graph must not
 * be full. The record stays readable until the next visit. */
ALWAYS_INLINE void graph_visit(struct patch *patch, uint32_t *words, const struct lattice *lattice,
                               struct stub *stub) {
    *graph_find(patch, words, stub->key) = stub->next;
    patch->frontier--;
    patch->visited++;

    for (uint32_t open = stub->unlinked; open; open &= open - 1) {
        int direction = __builtin_ctz(open);
        struct key key = lattice_step(lattice, stub->key, direction);
        uint32_t found = *graph_find(patch, words, key);
        struct stub *neighbour =
            found ? graph_stub(words, found)
                  : graph_add(patch, words, lattice, key, 2 * stub->site + (uint32_t)direction);
        neighbour->unlinked &= (uint16_t) ~(1U << (direction ^ 1));
        neighbour->links[neighbour->link_count++] = stub->site;
        stub->links[stub->link_count++] = neighbour->site;
    }

    if (stub->link_count <= SLOTS)
        link_few(words, stub);
    else
        pw_graph_link_many(patch, words, stub);
    stub->next = patch->free_stubs;
    patch->free_stubs = (uint32_t)((uint32_t *)stub - words);
}

#endif
