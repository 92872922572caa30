#include "walk/plane/cells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/pages.h"
#include "model/model.h"

/* Three blocks past a multiple of eight sets neighbouring strips apart in the cache's sets. */
static int32_t height_for(double blocks) {
    return ((int32_t)blocks + 5) / 8 * 8 + 3;
}

void pw_cell_maps_init(struct cell_maps *maps, const pw_model *model, double walk_time) {
    /* Eq. 35 at the threshold, and diffusion above it. */
    double typical =
        fmax(pow(4 * walk_time, 1 / 2.87), sqrt(4 * walk_time * pw_model_excess(model)));
    maps->height = height_for(5 * typical / BLOCK_SIDE + 3);
}

void pw_cell_maps_destroy(struct cell_maps *maps) {
    pw_pages_free(maps->bytes, maps->size);
    maps->bytes = NULL;
    maps->size = 0;
}

static void list_steps(struct cell_maps *maps) {
    static const uint32_t TICKS[] = {0, PLANE_TICKS, PLANE_TICKS / 2, PLANE_TICKS / 3,
                                     PLANE_TICKS / 4};
    int32_t across = maps->height * BLOCK_BYTES - (BLOCK_SIDE - 1);
    for (uint32_t edge = 0; edge <= RIGHT_EDGE; edge += LEFT_EDGE) {
        int32_t *distances = maps->distances[edge / LEFT_EDGE];
        distances[0] = edge == RIGHT_EDGE ? across : 1;
        distances[1] = edge == LEFT_EDGE ? -across : -1;
        distances[2] = ROW_BYTES;
        distances[3] = -ROW_BYTES;
        pw_step_table_fill(&maps->steps, edge, PLANE_DIRECTIONS, distances, TICKS, PLANE_TICK_BITS);
    }
}

/* The three further strips are room at the ends. */
static size_t map_blocks(const struct cell_maps *maps) {
    return (2 * (size_t)maps->height + 3) * (size_t)maps->height;
}

pw_status pw_cell_maps_allocate(struct cell_maps *maps, int count, size_t limit) {
    pw_cell_maps_destroy(maps);
    if (maps->outgrown)
        maps->height = height_for(1.1 * maps->height + 1);
    maps->outgrown = false;
    size_t size = (size_t)count * map_blocks(maps) * BLOCK_BYTES;
    if (size > limit)
        return PW_MEMORY_LIMIT;
    maps->bytes = pw_pages_new(size, PAGES_SPARSE);
    if (!maps->bytes)
        return PW_NO_MEMORY;
    maps->size = size;
    /* Linux hands out higher addresses only to programs that ask for them. */
    if ((uintptr_t)maps->bytes + size > state_place(UINT64_MAX, PLANE_TICK_BITS)) {
        pw_cell_maps_destroy(maps);
        return PW_NO_MEMORY;
    }
    list_steps(maps);
    return PW_OK;
}

struct patch pw_cell_maps_start(const struct cell_maps *maps, int map, struct key key) {
    size_t middle = (size_t)map * map_blocks(maps) + map_blocks(maps) / 2;
    return (struct patch){.corner = maps->bytes + middle * BLOCK_BYTES, .key = key};
}

bool pw_cell_maps_extend(struct cell_maps *maps, struct patch *patch, struct point block) {
    patch->low.x = block.x < patch->low.x ? block.x : patch->low.x;
    patch->low.y = block.y < patch->low.y ? block.y : patch->low.y;
    patch->high.x = block.x > patch->high.x ? block.x : patch->high.x;
    patch->high.y = block.y > patch->high.y ? block.y : patch->high.y;
    /* A walker can park one block further out, on any side. */
    bool fits = patch->high.y - patch->low.y + 3 <= maps->height && abs(block.x) < maps->height;
    maps->outgrown |= !fits;
    return fits;
}

/* Steps `block` through those that are filled in. Start it at before_first(). */
static uint8_t *next_block(const struct cell_maps *maps, const struct patch *patch,
                           struct point *block) {
    for (;;) {
        if (++block->y > patch->high.y)
            *block = (struct point){block->x + 1, patch->low.y};
        if (block->x > patch->high.x)
            return NULL;
        uint8_t *cells = cell_maps_block(maps, patch, *block);
        if (cells[0] & LEFT_EDGE)
            return cells;
    }
}

static struct point before_first(const struct patch *patch) {
    return (struct point){patch->low.x, patch->low.y - 1};
}

void pw_cell_maps_clear(const struct cell_maps *maps, const struct patch *patch) {
    struct point block = before_first(patch);
    for (uint8_t *cells; (cells = next_block(maps, patch, &block));)
        memset(cells, 0, BLOCK_BYTES);
}

struct point pw_cell_maps_locate(const struct cell_maps *maps, const struct patch *patch,
                                 const uint8_t *cell) {
    struct point first = {patch->low.x - 1, patch->low.y - 1};
    uint32_t bytes = (uint32_t)(cell - cell_maps_block(maps, patch, first));
    uint32_t strip = (uint32_t)maps->height * BLOCK_BYTES;
    return (struct point){first.x * BLOCK_SIDE +
                              (int32_t)(bytes / strip * BLOCK_SIDE + bytes % ROW_BYTES),
                          first.y * BLOCK_SIDE + (int32_t)(bytes % strip / ROW_BYTES)};
}

static uint32_t line_sum(line values) {
    uint32_t sum = 0;
    for (int x = 0; x < BLOCK_SIDE; x++)
        sum += values[x];
    return sum;
}

uint32_t pw_cell_maps_count_marks(const struct cell_maps *maps, const struct patch *patch) {
    _Static_assert(BLOCK_SIDE * MARK <= UINT8_MAX, "a column's marks add up in a byte");
    uint32_t count = 0;
    struct point block = before_first(patch);
    for (const uint8_t *cells; (cells = next_block(maps, patch, &block));) {
        line columns = {0};
        for (int row = 0; row < BLOCK_BYTES; row += ROW_BYTES)
            columns += line_at(cells + row + MARK_OFFSET);
        count += line_sum(columns) / MARK;
    }
    return count;
}

/* For each cell of a row, the directions in which its neighbour is marked. */
static line marked_neighbours(const uint8_t *marks, ptrdiff_t across) {
    line first = {0}, last = {0};
    first[0] = last[BLOCK_SIDE - 1] = UINT8_MAX;
    line right = (line_at(marks + 1) & ~last) | (line_at(marks + across) & last);
    line left = (line_at(marks - 1) & ~first) | (line_at(marks - across) & first);
    return (right & RIGHT) | (left & LEFT) | (line_at(marks + ROW_BYTES) & UP) |
           (line_at(marks - ROW_BYTES) & DOWN);
}

bool pw_cell_maps_have_frontier(const struct cell_maps *maps, const struct patch *patch) {
    ptrdiff_t across = maps->distances[RIGHT_EDGE / LEFT_EDGE][0];
    struct point block = before_first(patch);
    for (const uint8_t *cells; (cells = next_block(maps, patch, &block));) {
        line untried = {0};
        for (const uint8_t *row = cells; row < cells + BLOCK_BYTES; row += ROW_BYTES)
            untried |= line_at(row) & line_at(row + MARK_OFFSET) &
                       ~marked_neighbours(row + MARK_OFFSET, across);
        if (line_sum(untried) > 0)
            return true;
    }
    return false;
}
