/* The parts of graph.h that are off the hot path. */
#include "walk/graph/graph.h"

#include <stdlib.h>
#include <string.h>

/* Every collision is a mispredicted branch. So a table is sparse, and is kept for the next walk,
 * until it is large enough for its memory to matter. */
enum { FEWEST_BUCKETS = 256, MOST_SPARSE_BUCKETS = 1 << 15 };

static pw_status grow_buckets(struct patch *patch, uint32_t *words) {
    uint32_t *old = patch->buckets;
    uint32_t old_count = old ? patch->bucket_mask + 1 : 0;
    uint32_t count = old ? 2 * old_count : FEWEST_BUCKETS;
    uint32_t *buckets = calloc(count, sizeof *buckets);
    if (!buckets)
        return PW_NO_MEMORY;
    patch->buckets = buckets;
    patch->bucket_mask = count - 1;
    patch->most_frontier = count / (count < MOST_SPARSE_BUCKETS ? 16 : 4);
    for (uint32_t i = 0; i < old_count; i++) {
        for (uint32_t offset = old[i], next; offset; offset = next) {
            struct stub *stub = graph_stub(words, offset);
            uint32_t *bucket = graph_bucket(patch, stub->key);
            next = stub->next;
            stub->next = *bucket;
            *bucket = offset;
        }
    }
    free(old);
    return PW_OK;
}

pw_status pw_graph_make_room(struct patch *patch, struct arena *arena) {
    if (patch->high - patch->low < VISIT_WORDS) {
        patch->page = pw_arena_lend(arena, patch->page);
        patch->low = patch->page + NODE_WORDS;
        patch->high = patch->page + NOTES_START;
    }
    return graph_is_full(patch) ? grow_buckets(patch, arena->words) : PW_OK;
}

void pw_graph_link_many(struct patch *patch, uint32_t *words, const struct stub *stub) {
    /* The slots of the site's node S, then of its extra nodes T, U and V. A small letter is a
     * neighbour. In each plan every neighbour is as likely as any other to be reached first. */
    static const char *const PLANS[MAX_DIRECTIONS + 1] = {
        [5] = "TTTU abcd eeeS",       [6] = "TTUU abcT defU",      [7] = "TTUU abcd efgS",
        [8] = "TTUU abcd efgh",       [9] = "TUVS abcT defU ghiV", [10] = "TUVS abcd efgS hijS",
        [11] = "TUVS abcd efgh ijkS", [12] = "TUVS abcd efgh ijkl"};
    const char *plan = PLANS[stub->link_count];
    const uint32_t nodes[] = {stub->site, patch->low, patch->low + NODE_WORDS,
                              patch->low + 2 * NODE_WORDS};
    for (int node = 0;; node++, plan += SLOTS + 1) {
        for (int slot = 0; slot < SLOTS; slot++) {
            bool moves = plan[slot] >= 'a';
            graph_link(words, nodes[node], slot,
                       moves ? stub->links[plan[slot] - 'a'] : nodes[plan[slot] - 'S'],
                       moves ? MOVE_COSTS[stub->link_count] : 0);
        }
        if (!plan[SLOTS])
            return;
        patch->low += NODE_WORDS;
    }
}

void pw_graph_clear(struct patch *patch, struct arena *arena) {
    pw_arena_reclaim(arena, patch->page);
    if (patch->bucket_mask >= MOST_SPARSE_BUCKETS) {
        free(patch->buckets);
        *patch = (struct patch){0};
        return;
    }
    if (patch->frontier > 0)
        memset(patch->buckets, 0, ((size_t)patch->bucket_mask + 1) * sizeof *patch->buckets);
    *patch = (struct patch){.most_frontier = patch->most_frontier,
                            .bucket_mask = patch->bucket_mask,
                            .buckets = patch->buckets};
}

void pw_graph_locate(uint32_t *words, const struct lattice *lattice, uint32_t site,
                     int64_t x[PW_MAX_DIMENSION]) {
    uint32_t steps[PADDED_DIRECTIONS] = {0};
    for (uint32_t note = *graph_note(words, site); note;
         note = *graph_note(words, note_parent(note)))
        steps[note_direction(note)]++;
    for (int axis = 0; axis < lattice->dimension; axis++) {
        x[axis] = 0;
        for (int direction = 0; direction < lattice->directions; direction += 2)
            x[axis] += ((int64_t)steps[direction] - steps[direction + 1]) *
                       lattice->delta[direction][axis];
    }
}
