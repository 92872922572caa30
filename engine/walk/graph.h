/* The cluster that one walk has explored (r = 0), kept so that a step is one load.
 *
 * A site with z conducting neighbours has z slots, rounded up to 1, 2, 4 or 8. A slot holds a link,
 * and a step is `link = words[link_offset(link) + (random bits & link_mask(link))]`. The slots
 * beyond z link back to the site itself and take no time, so each neighbour has a chance of
 * exactly 1/z, with no branch.
 *
 * A site that is known but not yet visited is a stub. All its slots lead to the stub's record,
 * whose first word leads to itself: a walker that arrives stays parked there until graph_visit has
 * linked the site to its neighbours. Visited neighbours have left their links in the record, so
 * only stubs are ever looked up by position, and that table stays small. With no stub left, the
 * cluster is finite. A hub, a site with more than six neighbours, keeps its record and parks every
 * walker.
 *
 * Coordinates are needed only at the rows' times, so a site keeps just its origin: from which site
 * it was first seen, and in which direction. A page holds slots and records from its start up, and
 * origins from its end down.
 */
#ifndef ENGINE_GRAPH_H
#define ENGINE_GRAPH_H

#include "walk/arena.h"
#include "walk/lattice.h"

/* A link is [offset : 26][code : 3][mask : 3]. The code says what following it costs: nothing, or
 * the time of a site with 1 to 6 neighbours. */
enum { CODE_SHIFT = 3, OFFSET_SHIFT = 6, MOST_SLOTS = 8 };
enum { CODE_FREE = 0, MOST_CODED_NEIGHBOURS = 6, CODE_PARKED = 7 };

static inline uint32_t link_offset(uint32_t link) {
    return link >> OFFSET_SHIFT;
}

static inline uint32_t link_code(uint32_t link) {
    return link >> CODE_SHIFT & 7;
}

static inline uint32_t link_mask(uint32_t link) {
    return link & 7;
}

struct stub {
    uint32_t park; /* the link to this record */
    uint32_t next; /* in its bucket or in the free list; STUB_VISITED in a visited hub */
    struct key key;
    uint32_t link;     /* to the site's slots */
    uint32_t origin;   /* the offset of its origin */
    uint32_t unlinked; /* a bit for each conducting direction that is not in `links` yet */
    uint32_t link_count;
    uint32_t links[];
};

#define STUB_VISITED UINT32_MAX

struct origin {
    uint32_t slots; /* the site's offset */
    uint32_t from;  /* the offset of the parent's origin, times 16, plus the direction from it */
};

enum {
    STUB_WORDS = sizeof(struct stub) / sizeof(uint32_t),
    ORIGIN_WORDS = sizeof(struct origin) / sizeof(uint32_t),
    PAGE_ORIGINS = 1, /* the word of a full page that says where its origins start */
    PAGE_HEADER_WORDS = 2,
    /* The most that one visit can add to a page. */
    VISIT_WORDS = (MAX_DIRECTIONS + 1) * (MOST_SLOTS + ORIGIN_WORDS + STUB_WORDS + MAX_DIRECTIONS)
};

/* Start from {0}. All but the buckets lies in the arena. */
struct graph {
    uint32_t low, high; /* the free words of the newest page */
    uint32_t page;
    uint32_t free_stubs;
    uint32_t stubs, visited;
    uint32_t bucket_mask;
    uint32_t *buckets;
};

static inline struct stub *graph_stub(uint32_t *words, uint32_t offset) {
    return (struct stub *)(words + offset);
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
void pw_graph_locate(const struct graph *graph, const uint32_t *words,
                     const struct lattice *lattice, uint32_t link, int64_t x[PW_MAX_DIMENSION]);

#endif
