/* Growing a graph by one visited site. Include a simd_PATH.h first. */
#ifndef ENGINE_GRAPH_VISIT_H
#define ENGINE_GRAPH_VISIT_H

#include "walk/graph.h"

/* By the number of neighbours: which of them each slot leads to. The last is the site itself. */
static const uint32_t SLOT_OWNERS[MOST_CODED_NEIGHBOURS + 1][SLOTS] = {
    [1] = {0, 0, 0, 0, 0, 0, 0, 0}, [2] = {0, 0, 0, 0, 1, 1, 1, 1}, [3] = {0, 0, 1, 1, 2, 2, 7, 7},
    [4] = {0, 0, 1, 1, 2, 2, 3, 3}, [5] = {0, 1, 2, 3, 4, 7, 7, 7}, [6] = {0, 1, 2, 3, 4, 5, 7, 7}};

/* A bit for each direction in which a site has a conducting neighbour or bond. */
ALWAYS_INLINE uint32_t conducting_directions(const struct lattice *lattice, struct key key) {
    if (lattice->kind == PW_SIERPINSKI)
        return pw_lattice_sierpinski_bonds(lattice, key);
    uint32_t blocked = 0;
    int first = 0;
    do {
        vec hash = vec_load(lattice->probe_a + first) + key.a;
        LATTICE_HASH(hash, vec_load(lattice->probe_b + first) + key.b);
        blocked |= vmask_bits(vec_greater(hash, vec_splat(lattice->last_sigma1))) << first;
        first += LANES;
    } while (first < lattice->directions);
    return ~blocked & ((1U << lattice->directions) - 1);
}

/* Adds a stub for a site that has not been seen before. `from` is as in struct note. */
ALWAYS_INLINE struct stub *graph_add(struct graph *graph, uint32_t *words,
                                     const struct lattice *lattice, struct key key, uint32_t from) {
    uint32_t offset = graph->free_stubs;
    if (offset) {
        graph->free_stubs = graph_stub(words, offset)->next;
    } else {
        offset = graph->low;
        graph->low += lattice->directions < MAX_DIRECTIONS ? 2 * SLOTS : 3 * SLOTS;
    }
    uint32_t site = graph->low;
    graph->low += SLOTS;
    for (int slot = 0; slot < SLOTS; slot += LANES)
        vec_store(words + site + slot, vec_splat(site | CODE_PARKED));
    *graph_note(words, site) = (struct note){from, offset};

    uint32_t *bucket = graph_bucket(graph, key);
    struct stub *stub = graph_stub(words, offset);
    stub->key = key;
    stub->next = *bucket;
    stub->site = site;
    stub->unlinked = conducting_directions(lattice, key);
    stub->link_count = 0;
    *bucket = offset;
    graph->stubs++;
    return stub;
}

/* The word that refers to the stub with this key, or the 0 that ends its bucket. */
ALWAYS_INLINE uint32_t *graph_find(const struct graph *graph, uint32_t *words, struct key key) {
    uint32_t *reference = graph_bucket(graph, key);
    while (*reference && memcmp(&graph_stub(words, *reference)->key, &key, sizeof key) != 0)
        reference = &graph_stub(words, *reference)->next;
    return reference;
}

ALWAYS_INLINE void write_slots(uint32_t *words, const struct stub *stub) {
    for (int slot = 0; slot < SLOTS; slot += LANES) {
        vec owner = vec_load(SLOT_OWNERS[stub->link_count] + slot);
        vec move = vec_lookup(stub->links, SLOTS, owner) | stub->link_count;
        vmask spare = vec_greater(owner, vec_splat(MOST_CODED_NEIGHBOURS));
        vec_store(words + stub->site + slot, vec_select(spare, vec_splat(stub->site), move));
    }
}

/* Links a stub to all its conducting neighbours, adding stubs for the new ones. The graph must not
 * be full. The record stays readable until the next visit. */
ALWAYS_INLINE void graph_visit(struct graph *graph, uint32_t *words, const struct lattice *lattice,
                               struct stub *stub) {
    *graph_find(graph, words, stub->key) = stub->next;
    graph->stubs--;
    graph->visited++;

    for (uint32_t open = stub->unlinked; open; open &= open - 1) {
        int direction = __builtin_ctz(open);
        struct key key = lattice_step(lattice, stub->key, direction);
        uint32_t found = *graph_find(graph, words, key);
        struct stub *neighbour =
            found ? graph_stub(words, found)
                  : graph_add(graph, words, lattice, key, 2 * stub->site + (uint32_t)direction);
        neighbour->unlinked &= ~(1U << (direction ^ 1));
        neighbour->links[neighbour->link_count++] = stub->site;
        stub->links[stub->link_count++] = neighbour->site;
    }

    if (stub->link_count > MOST_CODED_NEIGHBOURS) {
        stub->next = STUB_VISITED;
        return;
    }
    write_slots(words, stub);
    stub->next = graph->free_stubs;
    graph->free_stubs = (uint32_t)((uint32_t *)stub - words);
}

#endif
