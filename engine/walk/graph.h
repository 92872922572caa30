/* The cluster that one walk has explored (r = 0), kept so that a step is one load.
 *
 * A site is eight slots, each a link to a site, and a step is `link = words[link ^ symbol]` for a
 * random symbol of three bits. Each of a site's z neighbours gets the same number of slots. Those
 * left over link back to the site itself and take no time, so a neighbour's chance is exactly 1/z,
 * with no branch. A link's low three bits say what following it costs; being XORed with the
 * symbol, they do not disturb the choice.
 *
 * A site that is known but not yet visited is a stub. All its slots lead back to it, so a walker
 * that arrives stays parked there until graph_visit has linked the site to its neighbours. Visited
 * neighbours have left their links in the stub's record, so only stubs are ever looked up by
 * position, and that table stays small. With no stub left, the cluster is finite. A hub, a site
 * with more than six neighbours, keeps its record and parks every walker.
 *
 * Coordinates are needed only at the rows' times, so a site keeps just a note of the site from
 * which it was first seen. A page holds slots and records first, and the notes after them.
 */
#ifndef ENGINE_GRAPH_H
#define ENGINE_GRAPH_H

#include "walk/arena.h"
#include "walk/lattice.h"

/* A link's code: no time, the time of a site with 1 to 6 neighbours, or parked. */
enum { SLOTS = 8, CODE_FREE = 0, MOST_CODED_NEIGHBOURS = 6, CODE_PARKED = 7 };

static inline uint32_t link_site(uint32_t link) {
    return link - link % SLOTS;
}

static inline uint32_t link_code(uint32_t link) {
    return link % SLOTS;
}

struct stub {
    struct key key;
    uint32_t next;     /* in its bucket or in the free list; STUB_VISITED in a visited hub */
    uint32_t site;
    uint32_t unlinked; /* a bit for each conducting direction that is not in `links` yet */
    uint32_t link_count;
    uint32_t links[]; /* one for each direction, and never fewer than SLOTS */
};

#define STUB_VISITED UINT32_MAX

struct note {
    uint32_t from; /* twice the parent site, plus the direction from it; 0 for the seed */
    uint32_t stub; /* the record, while the site has one */
};

enum {
    NOTE_WORDS = sizeof(struct note) / sizeof(uint32_t),
    NOTES_START = PAGE_WORDS / (SLOTS + NOTE_WORDS) * SLOTS,
    /* The most that a visit, and the seed before it, can add to a page. */
    VISIT_WORDS = (MAX_DIRECTIONS + 1) * 4 * SLOTS
};

/* Start from {0}. All but the buckets lies in the arena. */
struct graph {
    uint32_t page;      /* the newest */
    uint32_t low, high; /* its free words */
    uint32_t free_stubs;
    uint32_t stubs, visited;
    uint32_t bucket_mask;
    uint32_t *buckets;
};

static inline struct stub *graph_stub(uint32_t *words, uint32_t offset) {
    return (struct stub *)(words + offset);
}

static inline struct note *graph_note(uint32_t *words, uint32_t link) {
    uint32_t within = link % PAGE_WORDS;
    return (struct note *)(words + (link - within + NOTES_START + within / SLOTS * NOTE_WORDS));
}

static inline uint32_t note_parent(const struct note *note) {
    return link_site(note->from / 2);
}

static inline int note_direction(const struct note *note) {
    return (int)(note->from % (2 * SLOTS));
}

static inline uint32_t *graph_bucket(const struct graph *graph, struct key key) {
    return &graph->buckets[(key.a * UINT64_C(0x9e3779b97f4a7c15) >> 32) & graph->bucket_mask];
}

/* Whether a visit needs pw_graph_make_room first. Few collisions mean few mispredicted branches. */
static inline bool graph_is_full(const struct graph *graph) {
    return graph->high - graph->low < VISIT_WORDS || graph->stubs >= graph->bucket_mask / 4;
}

/* Makes room for a visit. It may take one page, which the arena must have. */
pw_status pw_graph_make_room(struct graph *graph, struct arena *arena);

/* Forgets the cluster and gives its pages back. */
void pw_graph_clear(struct graph *graph, struct arena *arena);

void pw_graph_destroy(struct graph *graph);

/* The coordinates of the site that a link leads to. */
void pw_graph_locate(uint32_t *words, const struct lattice *lattice, uint32_t link,
                     int64_t x[PW_MAX_DIMENSION]);

#endif
