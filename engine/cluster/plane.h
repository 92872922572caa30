/* The clusters that walks have explored on the square lattice (r = 0), at a byte for each cell.
 *
 * A cell is 0 until it is visited, and then has a bit for each conducting direction. With four
 * random bits it indexes a table of what to add to the walker's state. As on the graph, entries
 * left over go nowhere and cost nothing, so each neighbour's chance is exactly 1/z. That is one
 * load more than a step on the graph, but the cache holds many times the sites, and a first visit
 * has nothing to look up.
 *
 * Cells lie in upright strips, sixteen wide, so that a walker's surroundings fall in few cache
 * lines and pages. A cell on a strip's edge says so, and the table then knows the way to the next
 * strip.
 *
 * Each lane has a sheet of strips. A strip simply runs on into the next, so a cluster may lie
 * anywhere along it as long as it is shorter than the strip. The sheets start large enough for all
 * but very rare walks. When one outgrows its sheet, the walks in flight start again on larger
 * ones; none of this changes where a walk goes.
 */
#ifndef ENGINE_PLANE_H
#define ENGINE_PLANE_H

#include "cluster/step.h"
#include "walk/lanes.h"
#include "walk/lattice.h"

enum { PLANE_DIRECTIONS = 4, STRIP_WIDTH = 16, SYMBOLS = 16 };

/* A visited cell is its edge times OPENINGS, plus the bits of its directions. */
enum edge { INSIDE, LEFT_EDGE, RIGHT_EDGE, EDGES };
enum { OPENINGS = 1 << PLANE_DIRECTIONS, CELL_BITS = 6 };

struct plane {
    _Alignas(CACHE_LINE) uint64_t addends[SYMBOLS << CELL_BITS]; /* by symbol, then cell */
    uint8_t *cells;
    size_t size;
    uint32_t side; /* a strip's height; a sheet reaches as far to the left and to the right */
    uint32_t free_sheets;
    bool outgrown;
    int32_t distance[EDGES][PLANE_DIRECTIONS];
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
    uint32_t strip_size = STRIP_WIDTH * plane->side;
    int32_t left = (patch->left - 1) & -STRIP_WIDTH, bottom = patch->bottom - 1;
    uint32_t cells =
        place - patch->seed - (uint32_t)left * plane->side - (uint32_t)bottom * STRIP_WIDTH;
    return (struct point){left + (int32_t)(cells / strip_size * STRIP_WIDTH + cells % STRIP_WIDTH),
                          bottom + (int32_t)(cells % strip_size / STRIP_WIDTH)};
}

#endif
