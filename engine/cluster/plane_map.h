/* The plane of plane.h as the map of lanes.h. A step is four instructions. */
#ifndef ENGINE_PLANE_MAP_H
#define ENGINE_PLANE_MAP_H

#include <stdlib.h>

#include "cluster/lanes.h"
#include "cluster/plane.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the order of symbols is the stream's");

struct map {
    struct plane plane;
};

/* A cell beyond the first sheet's edge, which is never visited. */
enum { IDLE_PLACE = 0 };

enum { STEPS_PER_WORD = 2 };

static void map_init(struct map *map, const struct lattice *lattice, const struct task *task) {
    pw_plane_init(&map->plane, lattice, &task->plan->model, task->times[task->row_count - 1]);
}

static void map_destroy(struct map *map) {
    pw_plane_destroy(&map->plane);
}

static size_t map_memory(const struct map *map) {
    return map->plane.size;
}

static bool map_is_outgrown(const struct map *map) {
    return map->plane.outgrown;
}

static pw_status map_reserve(struct map *map, int width, size_t limit) {
    struct plane *plane = &map->plane;
    return plane->cells && !plane->outgrown ? PW_OK : pw_plane_allocate(plane, width, limit);
}

static pw_status map_plant(struct map *map, struct patch *patch, struct key key, uint32_t *place) {
    pw_plane_plant(&map->plane, patch, key);
    *place = patch->seed;
    return PW_OK;
}

static void map_clear(struct map *map, struct patch *patch) {
    pw_plane_clear(&map->plane, patch);
}

static void patch_destroy(struct patch *patch) {
    (void)patch;
}

/* A symbol is half a word, with its four random bits just above a cell's. */
ALWAYS_INLINE void map_draw_symbols(struct lanes *lanes, int first, struct vec_random *random,
                                    int steps) {
    const uint32_t mask = (SYMBOLS - 1U) * 0x10001U << CELL_BITS;
    for (int row = 0; row < steps / STEPS_PER_WORD; row += 4) {
        vec bits = vec_random_next(random);
        uint32_t *words = &lanes->symbols[row * WIDTH + first];
        vec_store(words, bits << 6 & mask);
        vec_store(words + WIDTH, bits << 2 & mask);
        vec_store(words + 2 * WIDTH, bits >> 2 & mask);
        vec_store(words + 3 * WIDTH, bits >> 6 & mask);
    }
}

ALWAYS_INLINE uint64_t map_step(const struct map *map, uint64_t state, const uint32_t *symbols,
                                int step, int lane) {
    typedef uint16_t __attribute__((may_alias)) half;
    const half *symbol = (const half *)&symbols[step / 2 * WIDTH + lane] + step % 2;
    size_t index = map->plane.cells[(uint32_t)state];
#ifdef __x86_64__
    /* GCC would spend a fifth instruction on widening the symbol. */
    __asm__("orw %1, %w0" : "+r"(index) : "m"(*symbol) : "cc");
#else
    index |= *symbol;
#endif
    return state + map->plane.addends[index];
}

static bool map_is_unvisited(const struct map *map, uint32_t place) {
    return map->plane.cells[place] == 0;
}

ALWAYS_INLINE void extend_bounds(struct plane *plane, struct patch *patch, struct point point) {
    patch->left = point.x < patch->left ? point.x : patch->left;
    patch->right = point.x > patch->right ? point.x : patch->right;
    patch->bottom = point.y < patch->bottom ? point.y : patch->bottom;
    patch->top = point.y > patch->top ? point.y : patch->top;
    /* The next visit is one cell further out, and looks at its neighbours. */
    int32_t most = (int32_t)plane->side - 8;
    plane->outgrown |= (patch->top - patch->bottom > most) | (abs(point.x) > most);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): on the graph a visit changes the place */
ALWAYS_INLINE pw_status map_visit(struct map *map, struct patch *patch, uint32_t *place,
                                  struct first_visit *visit) {
    struct plane *plane = &map->plane;
    const struct key *step = plane->lattice->step;
    struct point point = plane_point(plane, patch, *place);
    uint32_t x = (uint32_t)point.x, y = (uint32_t)point.y;
    struct key key = {patch->key.a + x * step[0].a + y * step[2].a,
                      patch->key.b + x * step[0].b + y * step[2].b};

    uint32_t edge = (*place % STRIP_WIDTH == 0 ? LEFT_EDGE : INSIDE) |
                    (~*place % STRIP_WIDTH == 0 ? RIGHT_EDGE : INSIDE);
    const int32_t *distance = plane->distance[edge];
    uint8_t *cell = plane->cells + *place;
    /* Visited neighbours say that they lead here, even the seed, which conducts whatever its hash.
     */
    uint32_t linked = 0;
    UNROLL
    for (int direction = 0; direction < PLANE_DIRECTIONS; direction++) {
        uint32_t neighbour = cell[distance[direction]];
        linked |= (neighbour >> (direction ^ 1) & 1) << direction;
    }
    uint32_t open = conducting_directions(plane->lattice, key) | linked;
    patch->frontier += (uint32_t)(__builtin_popcount(open) - 2 * __builtin_popcount(linked));
    patch->visited++;
    extend_bounds(plane, patch, point);
    if (visit) {
        int back = linked ? __builtin_ctz(linked) : 0;
        uint32_t parent = linked ? *place + (uint32_t)distance[back] : 0;
        *visit = (struct first_visit){*place, parent, back ^ 1, 0};
    }
    *cell = (uint8_t)(edge * OPENINGS + open);
    return PW_OK;
}

static void map_locate(const struct map *map, const struct patch *patch, uint32_t place,
                       int64_t x[PW_MAX_DIMENSION]) {
    struct point point = plane_point(&map->plane, patch, place);
    x[0] = point.x;
    x[1] = point.y;
}

#endif
