/* The parts of plane.h that are off the hot path. */
#include "cluster/plane.h"

#include <math.h>
#include <string.h>

#include "walk/pages.h"

/* A side just past a multiple of 256 sets neighbouring strips apart in the cache's sets. */
static uint32_t side_for(double extent) {
    return (uint32_t)(extent + 232) / 256 * 256 + 32;
}

void pw_plane_init(struct plane *plane, const struct lattice *lattice, const pw_model *model,
                   double walk_time) {
    /* Eq. 35. About one walk in a million is larger than six times the typical displacement. */
    double d_w = pw_model_regime(model) == PW_DIFFUSIVE ? 2 : 2.87;
    plane->side = side_for(6 * pow(4 * walk_time, 1 / d_w));
    plane->lattice = lattice;
    for (size_t symbol = 0; symbol < SYMBOLS; symbol++)
        plane->addends[symbol << CELL_BITS] = step_addend(0, COST_PARKED);
}

void pw_plane_destroy(struct plane *plane) {
    pw_pages_free(plane->cells, plane->size);
    plane->cells = NULL;
    plane->size = 0;
}

static void list_addends(struct plane *plane, enum edge edge) {
    int32_t across = STRIP_WIDTH * (int32_t)plane->side - (STRIP_WIDTH - 1);
    int32_t *distance = plane->distance[edge];
    distance[0] = edge == RIGHT_EDGE ? across : 1;
    distance[1] = edge == LEFT_EDGE ? -across : -1;
    distance[2] = STRIP_WIDTH;
    distance[3] = -STRIP_WIDTH;
    for (uint32_t open = 1; open < OPENINGS; open++) {
        int count = __builtin_popcount(open);
        uint32_t index = edge * OPENINGS + open;
        for (uint32_t rest = open; rest; rest &= rest - 1)
            for (int i = 0; i < SYMBOLS / count; i++, index += 1 << CELL_BITS)
                plane->addends[index] =
                    step_addend(distance[__builtin_ctz(rest)], MOVE_COSTS[count]);
    }
}

/* Three strips more than two sides: room at the ends, and other cache sets for the next sheet. */
static size_t sheet_size(const struct plane *plane) {
    return (2 * (size_t)plane->side + 3 * STRIP_WIDTH) * plane->side;
}

pw_status pw_plane_allocate(struct plane *plane, int sheets, size_t limit) {
    pw_plane_destroy(plane);
    if (plane->outgrown)
        plane->side = side_for(1.1 * plane->side + 64);
    plane->outgrown = false;
    size_t size = (size_t)sheets * sheet_size(plane);
    if (size > limit || size > UINT32_MAX)
        return PW_MEMORY_LIMIT;
    plane->cells = pw_pages_new(size);
    if (!plane->cells)
        return PW_NO_MEMORY;
    plane->size = size;
    plane->free_sheets = (1U << sheets) - 1;
    for (enum edge edge = INSIDE; edge < EDGES; edge++)
        list_addends(plane, edge);
    return PW_OK;
}

void pw_plane_plant(struct plane *plane, struct patch *patch, struct key key) {
    uint32_t sheet = (uint32_t)__builtin_ctz(plane->free_sheets);
    plane->free_sheets ^= 1U << sheet;
    size_t middle = sheet * sheet_size(plane) + sheet_size(plane) / 2;
    *patch = (struct patch){.seed = (uint32_t)middle, .key = key};
}

void pw_plane_clear(struct plane *plane, struct patch *patch) {
    if (patch->seed) {
        uint8_t *bottom = plane->cells + patch->seed + (ptrdiff_t)patch->bottom * STRIP_WIDTH;
        size_t size = (size_t)(patch->top - patch->bottom + 1) * STRIP_WIDTH;
        for (ptrdiff_t x = patch->left & -STRIP_WIDTH; x <= patch->right; x += STRIP_WIDTH)
            memset(bottom + x * plane->side, 0, size);
        plane->free_sheets |= 1U << patch->seed / sheet_size(plane);
    }
    *patch = (struct patch){0};
}
