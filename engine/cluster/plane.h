/* The clusters that walks have explored on the square lattice (r = 0), at a byte for each cell.
 *
 * A cell is 0 until it is visited, and then has a bit for each conducting direction. With four
 * random bits it indexes a table of what to add to the walker's state. As on the graph, entries
 * left over go nowhere and cost nothing, so each neighbour's chance is exactly 1/z. That is one
 * load more than a step on the graph, but the cache holds many times the sites, and a first visit
 * has nothing to look up.
 *
 * Each lane has a sheet of rows. A row simply runs on into the next, so a cluster may lie anywhere
 * along it as long as it is narrower than the row. The sheets start large enough for all but very
 * rare walks. When one reaches an edge, the walks in flight start again on larger sheets; none of
 * this changes where a walk goes.
 */
#ifndef ENGINE_PLANE_H
#define ENGINE_PLANE_H

#include "cluster/step.h"
#include "walk/lattice.h"

enum { PLANE_DIRECTIONS = 4, SYMBOL_BITS = 4, SYMBOLS = 1 << SYMBOL_BITS };

struct plane {
    uint64_t addends[SYMBOLS << PLANE_DIRECTIONS]; /* by cell | symbol */
    uint8_t *cells;
    size_t size;
    uint32_t stride; /* the cells in a row; a sheet has twice as many rows */
    uint32_t free_sheets;
    bool outgrown;
    int32_t distance[PLANE_DIRECTIONS];
    const struct lattice *lattice;
};

struct patch {
    uint32_t visited;
    uint32_t frontier; /* edges from visited sites to unvisited ones */
    uint32_t seed;     /* its place, in the middle of the sheet; 0 if it has no sheet */
    struct key key;    /* the seed's */
    int32_t left, right, bottom, top; /* the visited sites' bounds */
};

struct point {
    int32_t x, y;
};

void pw_plane_init(struct plane *plane, const struct lattice *lattice, const pw_model *model,
                   double walk_time);
void pw_plane_destroy(struct plane *plane);

/* Makes the sheets, larger ones if they were outgrown. No patch may have one. */
pw_status pw_plane_allocate(struct plane *plane, int sheets, size_t limit);

void pw_plane_plant(struct plane *plane, struct patch *patch, struct key key);
void pw_plane_clear(struct plane *plane, struct patch *patch);

/* The coordinates of a visited site, or of a neighbour of one. */
static inline struct point plane_point(const struct plane *plane, const struct patch *patch,
                                       uint32_t place) {
    int32_t left = patch->left - 1, bottom = patch->bottom - 1;
    uint32_t cells = place - patch->seed - (uint32_t)left - (uint32_t)bottom * plane->stride;
    return (struct point){left + (int32_t)(cells % plane->stride),
                          bottom + (int32_t)(cells / plane->stride)};
}

#endif
