/* A range as an ordered list of pieces, each open, handed out or finished; see range_source.h.
 * Finished neighbours are joined at once, so the list stays as short as the chunks in flight. */
#include "pool/range_source.h"

#include <stdlib.h>

struct piece {
    struct piece *next;
    pw_chunk chunk;
    bool handed_out;
    pw_part *part; /* once it is finished */
};

struct range_source {
    const pw_plan *plan;
    uint32_t stage;
    struct piece *pieces;
    uint64_t open, unfinished; /* units */
};

static void free_piece(struct piece *piece) {
    pw_part_free(piece->part);
    free(piece);
}

struct range_source *range_source_new(const pw_plan *plan, pw_chunk units) {
    struct range_source *range = malloc(sizeof *range);
    struct piece *whole = malloc(sizeof *whole);
    if (!range || !whole) {
        free(whole);
        free(range);
        return NULL;
    }
    *whole = (struct piece){.chunk = units};
    *range = (struct range_source){.plan = plan,
                                   .stage = units.stage,
                                   .pieces = whole,
                                   .open = units.count,
                                   .unfinished = units.count};
    return range;
}

void range_source_free(struct range_source *range) {
    while (range->pieces) {
        struct piece *piece = range->pieces;
        range->pieces = piece->next;
        free_piece(piece);
    }
    free(range);
}

/* The most units that one part may hold if it starts at `first`. */
static uint64_t longest_part(const struct range_source *range, uint64_t first) {
    uint64_t end = pw_plan_chunk_end(range->plan, range->stage, first);
    return end > first ? end - first : UINT64_MAX;
}

static bool range_next(void *state, uint64_t most, pw_chunk *chunk) {
    struct range_source *range = state;
    struct piece *piece = range->pieces;
    while (piece && piece->handed_out)
        piece = piece->next;
    if (!piece)
        return false;

    uint64_t longest = longest_part(range, piece->chunk.first);
    uint64_t count = most < longest ? most : longest;
    if (count < piece->chunk.count) {
        struct piece *rest = malloc(sizeof *rest);
        if (!rest)
            return false; /* the pool asks again */
        *rest = *piece;
        rest->chunk.first += count;
        rest->chunk.count -= count;
        piece->chunk.count = count;
        piece->next = rest;
    }
    piece->handed_out = true;
    range->open -= piece->chunk.count;
    *chunk = piece->chunk;
    return true;
}

static struct piece *find_piece(const struct range_source *range, pw_chunk chunk) {
    struct piece *piece = range->pieces;
    while (piece->chunk.first != chunk.first)
        piece = piece->next;
    return piece;
}

static pw_status range_take_back(void *state, pw_chunk chunk) {
    struct range_source *range = state;
    find_piece(range, chunk)->handed_out = false;
    range->open += chunk.count;
    return PW_OK;
}

static pw_status join_neighbours(struct range_source *range) {
    for (struct piece *piece = range->pieces; piece->next;) {
        struct piece *next = piece->next;
        if (!piece->part || !next->part ||
            piece->chunk.count + next->chunk.count > longest_part(range, piece->chunk.first)) {
            piece = next;
            continue;
        }
        pw_status status = pw_part_join(piece->part, next->part);
        if (status != PW_OK)
            return status;
        piece->chunk.count += next->chunk.count;
        piece->next = next->next;
        free_piece(next);
    }
    return PW_OK;
}

static pw_status range_accept(void *state, pw_part *part) {
    struct range_source *range = state;
    pw_chunk chunk = pw_part_chunk(part);
    find_piece(range, chunk)->part = part;
    range->unfinished -= chunk.count;
    return join_neighbours(range);
}

static uint64_t range_available(void *state) {
    const struct range_source *range = state;
    return range->open;
}

static uint32_t range_stage(void *state) {
    const struct range_source *range = state;
    return range->stage;
}

static bool range_done(void *state) {
    const struct range_source *range = state;
    return range->unfinished == 0;
}

const struct pool_source pool_range_source = {range_next,   range_available, range_take_back,
                                              range_accept, range_stage,     range_done};

pw_part *range_source_take(struct range_source *range) {
    struct piece *piece = range->pieces;
    if (!piece || !piece->part)
        return NULL;
    pw_part *part = piece->part;
    range->pieces = piece->next;
    free(piece);
    return part;
}
