/* The cluster that one walk has explored (r = 0), kept so that a step is one load.
 *
 * A site is a node of four slots. A step picks one at random and adds it to the walker's state,
 * which moves the walker and charges it for the move at once (step.h). Each of a site's z
 * neighbours gets the same number of slots. A slot left over goes nowhere and costs nothing, so a
 * neighbour's chance is exactly 1/z, with no branch. A site with more than four neighbours chooses
 * in two steps, through nodes of its own.
 *
 * A site that is known but not yet visited is a stub. Its slots lead into its record, where a
 * walker stays parked until graph_visit has linked the site to its neighbours. Visited neighbours
 * have left their addresses in the record, so only stubs are ever looked up by position, and that
 * table stays small. With no stub left, the cluster is finite.
 *
 * Coordinates are needed only at the rows' times, so a site keeps just a note of the site from
 * which it was first seen. A page holds nodes and records first, and the notes after them.
 */
#ifndef ENGINE_GRAPH_H
#define ENGINE_GRAPH_H

#include <string.h>

#include "walk/graph/arena.h"
#include "walk/graph/step.h"
#include "walk/lattice.h"

/* Nodes and records are addressed by the offset of their first word in the arena. */
enum { SLOTS = 4, WORD_BYTES = sizeof(uint32_t) };
enum { NODE_WORDS = SLOTS * sizeof(uint64_t) / WORD_BYTES };

/* These bits of an offset in bytes pick the slot. */
enum { SLOT_SHIFT = 3, SLOT_BITS = (SLOTS - 1) << SLOT_SHIFT };

struct stub {
    uint32_t parking[NODE_WORDS];
    struct key key;
    uint32_t next; /* in its bucket or in the free list */
    uint32_t site;
    uint16_t unlinked; /* a bit for each conducting direction that is not in `links` yet */
    uint16_t link_count;
    uint32_t links[];
};

enum {
    NOTES_START = PAGE_WORDS / (NODE_WORDS + 1) * NODE_WORDS,
    /* The most that a visit, and the seed before it, can add to a page. */
    VISIT_WORDS = (MAX_DIRECTIONS + 2) * 5 * NODE_WORDS
};

/* Start from {0}. All but the buckets lies in the arena. */
struct patch {
    uint32_t page;      /* the newest */
    uint32_t low, high; /* its free words */
    uint32_t free_stubs;
    uint32_t visited, frontier; /* sites, and stubs */
    uint32_t most_frontier;     /* for these buckets */
    uint32_t bucket_mask;
    uint32_t *buckets;
};

/* A walker's place is the complement of its node's last slot: one ANDN with a random symbol then
 * gives the offset of a random slot, and drops the high half of the state too. It counts bytes,
 * because on AMD's CPUs a scaled index makes a load one cycle longer. */
static inline uint32_t graph_place(uint32_t node) {
    return ~(node * WORD_BYTES | SLOT_BITS);
}

static inline uint32_t graph_node(uint32_t place) {
    return ~(place | SLOT_BITS) / WORD_BYTES;
}

static inline uint64_t graph_slot(const uint32_t *words, size_t bytes) {
    uint64_t slot;
    memcpy(&slot, (const char *)words + bytes, sizeof slot);
    return slot;
}

static inline struct stub *graph_stub(uint32_t *words, uint32_t offset) {
    return (struct stub *)(words + offset);
}

/* A site's note is twice its parent's offset plus the direction from there; 0 for the seed. */
static inline uint32_t *graph_note(uint32_t *words, uint32_t site) {
    uint32_t within = site % PAGE_WORDS;
    return words + (site - within + NOTES_START + within / NODE_WORDS);
}

static inline uint32_t note_parent(uint32_t note) {
    return note / (2 * NODE_WORDS) * NODE_WORDS;
}

static inline int note_direction(uint32_t note) {
    return (int)(note % (2 * NODE_WORDS));
}

/* Makes one of a node's slots lead to `target`. */
static inline void graph_link(uint32_t *words, uint32_t node, int slot, uint32_t target,
                              uint32_t cost) {
    uint64_t value = step_addend((int32_t)((node - target) * WORD_BYTES), cost);
    memcpy(words + node + 2 * (size_t)slot, &value, sizeof value);
}

static inline uint32_t *graph_bucket(const struct patch *patch, struct key key) {
    return &patch->buckets[(key.a * UINT64_C(0x9e3779b97f4a7c15) >> 32) & patch->bucket_mask];
}

/* Whether a visit needs pw_graph_make_room first. */
static inline bool graph_is_full(const struct patch *patch) {
    return patch->high - patch->low < VISIT_WORDS || patch->frontier >= patch->most_frontier;
}

/* Makes room for a visit. It may take one page, which the arena must have. */
pw_status pw_graph_make_room(struct patch *patch, struct arena *arena);

/* Fills in the slots of a visited site that has more neighbours than slots. */
void pw_graph_link_many(struct patch *patch, uint32_t *words, const struct stub *stub);

/* Forgets the cluster and gives its pages back. */
void pw_graph_clear(struct patch *patch, struct arena *arena);

/* The coordinates of a site. */
void pw_graph_locate(uint32_t *words, const struct lattice *lattice, uint32_t site,
                     int64_t x[PW_MAX_DIMENSION]);

#endif
