/* The parts of plane.h that are off the hot path. */
#include "cluster/plane.h"

#include <math.h>
#include <string.h>

#include "walk/lanes.h"
#include "walk/pages.h"

/* A row is an odd number of cache lines, so that a column does not crowd into a few cache sets. */
static uint32_t stride_for(double width) {
    return ((uint32_t)(width / CACHE_LINE) | 1) * CACHE_LINE + 2 * CACHE_LINE;
}

void pw_plane_init(struct plane *plane, const struct lattice *lattice, const pw_model *model,
                   double walk_time) {
    /* Eq. 35. About one walk in a million is wider than six times the typical displacement. */
    double d_w = pw_model_regime(model) == PW_DIFFUSIVE ? 2 : 2.87;
    plane->stride = stride_for(6 * pow(4 * walk_time, 1 / d_w));
    plane->lattice = lattice;
}

void pw_plane_destroy(struct plane *plane) {
    pw_pages_free(plane->cells, plane->size);
    plane->cells = NULL;
    plane->size = 0;
}

static void list_addends(struct plane *plane) {
    for (int direction = 0; direction < PLANE_DIRECTIONS; direction++) {
        const int8_t *delta = plane->lattice->delta[direction];
        plane->distance[direction] = delta[0] + delta[1] * (int32_t)plane->stride;
    }
    for (int symbol = 0; symbol < SYMBOLS; symbol++)
        plane->addends[symbol] = step_addend(0, COST_PARKED);
    for (uint32_t open = 1; open < 1 << PLANE_DIRECTIONS; open++) {
        int count = __builtin_popcount(open);
        uint64_t *addend = &plane->addends[open << SYMBOL_BITS];
        for (uint32_t rest = open; rest; rest &= rest - 1)
            for (int i = 0; i < SYMBOLS / count; i++)
                *addend++ = step_addend(plane->distance[__builtin_ctz(rest)], MOVE_COSTS[count]);
    }
}

/* With a few rows more, the sheets' middles fall into different cache sets too. */
static size_t sheet_size(const struct plane *plane) {
    return (2 * (size_t)plane->stride + 8) * plane->stride;
}

pw_status pw_plane_allocate(struct plane *plane, int sheets, size_t limit) {
    pw_plane_destroy(plane);
    if (plane->outgrown)
        plane->stride = stride_for(1.2 * plane->stride);
    plane->outgrown = false;
    size_t size = (size_t)sheets * sheet_size(plane);
    if (size > limit || size > UINT32_MAX)
        return PW_MEMORY_LIMIT;
    plane->cells = pw_pages_new(size);
    if (!plane->cells)
        return PW_NO_MEMORY;
    plane->size = size;
    plane->free_sheets = (1U << sheets) - 1;
    list_addends(plane);
    return PW_OK;
}

void pw_plane_plant(struct plane *plane, struct patch *patch, struct key key) {
    uint32_t sheet = (uint32_t)__builtin_ctz(plane->free_sheets);
    plane->free_sheets ^= 1U << sheet;
    size_t middle = sheet * sheet_size(plane) + sheet_size(plane) / 2;
    *patch = (struct patch){.seed = (uint32_t)middle + CACHE_LINE / 2, .key = key};
}

void pw_plane_clear(struct plane *plane, struct patch *patch) {
    if (patch->seed) {
        uint8_t *seed = plane->cells + patch->seed;
        for (ptrdiff_t y = patch->bottom; y <= patch->top; y++)
            memset(seed + y * plane->stride + patch->left, 0,
                   (size_t)(patch->right - patch->left) + 1);
        plane->free_sheets |= 1U << patch->seed / sheet_size(plane);
    }
    *patch = (struct patch){0};
}
