/* The parts of graph.h that are off the hot path. */
#include "walk/graph.h"

#include <stdlib.h>
#include <string.h>

enum { FEWEST_BUCKETS = 256 };

static pw_status grow_buckets(struct graph *graph, uint32_t *words) {
    uint32_t *old = graph->buckets;
    uint32_t old_count = old ? graph->bucket_mask + 1 : 0;
    uint32_t count = old ? 2 * old_count : FEWEST_BUCKETS;
    uint32_t *buckets = calloc(count, sizeof *buckets);
    if (!buckets)
        return PW_NO_MEMORY;
    graph->buckets = buckets;
    graph->bucket_mask = count - 1;
    for (uint32_t i = 0; i < old_count; i++) {
        for (uint32_t offset = old[i], next; offset; offset = next) {
            struct stub *stub = graph_stub(words, offset);
            uint32_t *bucket = graph_bucket(graph, stub->key);
            next = stub->next;
            stub->next = *bucket;
            *bucket = offset;
        }
    }
    free(old);
    return PW_OK;
}

pw_status pw_graph_make_room(struct graph *graph, struct arena *arena) {
    if (graph->high - graph->low < VISIT_WORDS) {
        graph->page = pw_arena_lend(arena, graph->page);
        graph->low = graph->page + SLOTS;
        graph->high = graph->page + NOTES_START;
    }
    return graph_is_full(graph) ? grow_buckets(graph, arena->words) : PW_OK;
}

void pw_graph_clear(struct graph *graph, struct arena *arena) {
    pw_arena_reclaim(arena, graph->page);
    if (graph->bucket_mask >= FEWEST_BUCKETS) {
        pw_graph_destroy(graph);
        *graph = (struct graph){0};
        return;
    }
    if (graph->stubs > 0)
        memset(graph->buckets, 0, FEWEST_BUCKETS * sizeof *graph->buckets);
    *graph = (struct graph){.buckets = graph->buckets, .bucket_mask = graph->bucket_mask};
}

void pw_graph_destroy(struct graph *graph) {
    free(graph->buckets);
}

void pw_graph_locate(uint32_t *words, const struct lattice *lattice, uint32_t link,
                     int64_t x[PW_MAX_DIMENSION]) {
    uint32_t steps[PADDED_DIRECTIONS] = {0};
    for (const struct note *note = graph_note(words, link); note->from;
         note = graph_note(words, note_parent(note)))
        steps[note_direction(note)]++;
    for (int axis = 0; axis < lattice->dimension; axis++) {
        x[axis] = 0;
        for (int direction = 0; direction < lattice->directions; direction += 2)
            x[axis] += ((int64_t)steps[direction] - steps[direction + 1]) *
                       lattice->delta[direction][axis];
    }
}
