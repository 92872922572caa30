/* The graph of graph.h as the map of lanes.h. A step is two instructions: ANDN and ADD. */
#ifndef ENGINE_GRAPH_MAP_H
#define ENGINE_GRAPH_MAP_H

#include <stdlib.h>

#include "cluster/graph_visit.h"

struct map {
    struct arena arena;
    const struct lattice *lattice;
};

/* Node 0, whose slots are all 0. */
#define IDLE_PLACE graph_place(0)

enum { STEPS_PER_WORD = 1 };

static void map_init(struct map *map, const struct lattice *lattice, const struct task *task) {
    (void)task;
    map->lattice = lattice;
}

static void map_destroy(struct map *map) {
    pw_arena_destroy(&map->arena);
}

static size_t map_memory(const struct map *map) {
    return (size_t)map->arena.touched * PAGE_WORDS * sizeof(uint32_t);
}

static bool map_is_outgrown(const struct map *map) {
    (void)map;
    return false;
}

static pw_status map_reserve(struct map *map, int width, size_t limit) {
    pw_status status = PW_OK;
    while (status == PW_OK && arena_available(&map->arena) < 2 * (uint32_t)width)
        status = pw_arena_grow(&map->arena, limit);
    return status;
}

static pw_status map_plant(struct map *map, struct patch *patch, struct key key, uint32_t *place) {
    pw_status status = pw_graph_make_room(patch, &map->arena);
    if (status == PW_OK)
        *place = graph_place(graph_add(patch, map->arena.words, map->lattice, key, 0)->site);
    return status;
}

static void map_clear(struct map *map, struct patch *patch) {
    pw_graph_clear(patch, &map->arena);
}

static void patch_destroy(struct patch *patch) {
    free(patch->buckets);
}

/* A symbol is a word of ones, but for two random bits that pick the slot. */
ALWAYS_INLINE void map_draw_symbols(struct lanes *lanes, int first, struct vec_random *random,
                                    int steps) {
    vec bits = vec_splat(0);
    UNROLL
    for (int step = 0; step < MOST_STEPS; step++) {
        if (step % FEWEST_STEPS == 0 && step == steps)
            break;
        if (step % 16 == 0)
            bits = vec_random_next(random);
        vec symbol = step % 16 ? bits >> (step % 16 * 2 - 1) : bits << 1;
        vec_store(&lanes->symbols[step * WIDTH + first], symbol | ~(uint32_t)SLOT_BITS);
    }
}

ALWAYS_INLINE uint64_t map_step(const struct map *map, uint64_t state, const uint32_t *symbols,
                                int step, int lane) {
    size_t offset;
#ifdef __BMI__
    /* GCC would spend a third instruction on clearing the high half again. */
    __asm__("andn %2, %k1, %k0"
            : "=r"(offset)
            : "r"(state), "m"(symbols[step * WIDTH + lane])
            : "cc");
#else
    offset = ~(uint32_t)state & symbols[step * WIDTH + lane];
#endif
    return state + graph_slot(map->arena.words, offset);
}

/* One step on from a place. From a stub, or in its record, that is in the record and parked. */
ALWAYS_INLINE uint64_t peek(const struct map *map, uint32_t place) {
    return place + graph_slot(map->arena.words, graph_node(place));
}

static bool map_is_unvisited(const struct map *map, uint32_t place) {
    return step_cost(peek(map, place)) >= COST_PARKED;
}

ALWAYS_INLINE pw_status map_visit(struct map *map, struct patch *patch, uint32_t *place,
                                  struct first_visit *visit) {
    pw_status status = graph_is_full(patch) ? pw_graph_make_room(patch, &map->arena) : PW_OK;
    if (status != PW_OK)
        return status;
    uint32_t *words = map->arena.words;
    struct stub *stub = graph_stub(words, graph_node((uint32_t)peek(map, *place)));
    *place = graph_place(stub->site);
    if (visit) {
        uint32_t note = *graph_note(words, stub->site);
        *visit = (struct first_visit){stub->site, note_parent(note), note_direction(note), 0};
    }
    graph_visit(patch, words, map->lattice, stub);
    return PW_OK;
}

static void map_locate(const struct map *map, const struct patch *patch, uint32_t place,
                       int64_t x[PW_MAX_DIMENSION]) {
    (void)patch;
    pw_graph_locate(map->arena.words, map->lattice, graph_node(place), x);
}

#endif
