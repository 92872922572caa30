/* Growing a graph by one visited site. Include a simd_PATH.h first. */
#ifndef ENGINE_GRAPH_VISIT_H
#define ENGINE_GRAPH_VISIT_H

#include "walk/graph.h"

/* A site's slots are written all at once, whatever their number, so that nothing branches on it. */
typedef int32_t slot_vec __attribute__((vector_size(4 * MOST_SLOTS)));

/* By the number of neighbours. */
static const uint8_t SLOT_MASKS[MAX_DIRECTIONS + 1] = {0, 0, 1, 3, 3, 7, 7};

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
    } while ((int)LANES < (int)MAX_DIRECTIONS && first < lattice->directions);
    return ~blocked & ((1U << lattice->directions) - 1);
}

/* Adds a stub for a site that has not been seen before. `from` is as in struct origin. */
ALWAYS_INLINE struct stub *graph_add(struct graph *graph, uint32_t *words,
                                     const struct lattice *lattice, struct key key, uint32_t from) {
    uint32_t offset = graph->free_stubs;
    if (offset) {
        graph->free_stubs = graph_stub(words, offset)->next;
    } else {
        offset = graph->low;
        graph->low += STUB_WORDS + (uint32_t)lattice->directions;
    }
    /* The seed site conducts whatever its hash says, so the way back is always open. */
    uint32_t open = conducting_directions(lattice, key) | (from ? 1U << (from % 16 ^ 1) : 0);
    uint32_t mask = SLOT_MASKS[__builtin_popcount(open)];
    uint32_t park = offset << OFFSET_SHIFT | CODE_PARKED << CODE_SHIFT;
    uint32_t slots = graph->low;
    slot_vec parks = (slot_vec){0} + (int32_t)park;
    memcpy(words + slots, &parks, sizeof parks);
    graph->low += mask + 1;
    graph->high -= ORIGIN_WORDS;
    *(struct origin *)(words + graph->high) = (struct origin){slots, from};

    uint32_t *bucket = graph_bucket(graph, key);
    struct stub *stub = graph_stub(words, offset);
    stub->park = park;
    stub->next = *bucket;
    stub->key = key;
    stub->link = slots << OFFSET_SHIFT | mask;
    stub->origin = graph->high;
    stub->unlinked = open;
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
    const slot_vec index = {0, 1, 2, 3, 4, 5, 6, 7};
    uint32_t *slots = words + link_offset(stub->link);
    slot_vec links, others;
    memcpy(&links, stub->links, sizeof links);
    memcpy(&others, slots, sizeof others);
    slot_vec moves = index < (int32_t)stub->link_count;
    slot_vec own = index <= (int32_t)link_mask(stub->link);
    links |= (int32_t)(stub->link_count << CODE_SHIFT);
    links = (links & moves) | ((int32_t)stub->link & ~moves);
    links = (links & own) | (others & ~own);
    memcpy(slots, &links, sizeof links);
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
                  : graph_add(graph, words, lattice, key, stub->origin * 16 + (uint32_t)direction);
        neighbour->unlinked &= ~(1U << (direction ^ 1));
        neighbour->links[neighbour->link_count++] = stub->link;
        stub->links[stub->link_count++] = neighbour->link;
    }

    if (stub->link_count > MOST_CODED_NEIGHBOURS) {
        stub->next = STUB_VISITED;
        return;
    }
    write_slots(words, stub);
    stub->next = graph->free_stubs;
    graph->free_stubs = link_offset(stub->park);
}

#endif
