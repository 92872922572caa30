/* A set of units as a sorted array of ranges. It has about one entry per chunk given back. */
#include "job/claims.h"

#include <stdlib.h>
#include <string.h>

void pw_claims_release(struct claims *claims) {
    free(claims->ranges);
    *claims = (struct claims){0};
}

bool pw_claims_reserve(struct claims *claims, size_t changes) {
    if (claims->count + changes <= claims->capacity)
        return true;
    size_t capacity = 2 * (claims->count + changes);
    struct range *ranges = realloc(claims->ranges, capacity * sizeof *ranges);
    if (!ranges)
        return false;
    claims->ranges = ranges;
    claims->capacity = capacity;
    return true;
}

/* Puts `count` ranges in the place of those from index `from` up to `to`. */
static void splice(struct claims *claims, size_t from, size_t to, const struct range *ranges,
                   size_t count) {
    if (to < claims->count)
        memmove(&claims->ranges[from + count], &claims->ranges[to],
                (claims->count - to) * sizeof *ranges);
    for (size_t i = 0; i < count; i++)
        claims->ranges[from + i] = ranges[i];
    claims->count = claims->count - (to - from) + count;
}

/* The index of the first range that ends at or after `unit`. */
static size_t first_reaching(const struct claims *claims, uint64_t unit) {
    size_t index = 0;
    while (index < claims->count && claims->ranges[index].end < unit)
        index++;
    return index;
}

void pw_claims_add(struct claims *claims, struct range range) {
    size_t from = first_reaching(claims, range.first), to = from;
    for (; to < claims->count && claims->ranges[to].first <= range.end; to++) {
        if (claims->ranges[to].first < range.first)
            range.first = claims->ranges[to].first;
        if (claims->ranges[to].end > range.end)
            range.end = claims->ranges[to].end;
    }
    bool joins_the_start = range.first <= claims->lowest_free;
    if (joins_the_start && range.end > claims->lowest_free)
        claims->lowest_free = range.end;
    splice(claims, from, to, &range, joins_the_start ? 0 : 1);
}

void pw_claims_remove(struct claims *claims, struct range range) {
    struct range kept[2];
    size_t count = 0;
    size_t from = first_reaching(claims, range.first + 1), to = from;
    if (range.first < claims->lowest_free) {
        if (range.end < claims->lowest_free)
            kept[count++] = (struct range){range.end, claims->lowest_free};
        claims->lowest_free = range.first;
    }
    for (; to < claims->count && claims->ranges[to].first < range.end; to++) {
        if (claims->ranges[to].first < range.first)
            kept[count++] = (struct range){claims->ranges[to].first, range.first};
        if (claims->ranges[to].end > range.end)
            kept[count++] = (struct range){range.end, claims->ranges[to].end};
    }
    splice(claims, from, to, kept, count);
}

struct range pw_claims_first_gap(const struct claims *claims) {
    return (struct range){claims->lowest_free,
                          claims->count > 0 ? claims->ranges[0].first : UINT64_MAX};
}

uint64_t pw_claims_free_below(const struct claims *claims, uint64_t end) {
    if (end <= claims->lowest_free)
        return 0;
    uint64_t count = end - claims->lowest_free;
    for (size_t i = 0; i < claims->count && claims->ranges[i].first < end; i++) {
        const struct range *range = &claims->ranges[i];
        count -= (range->end < end ? range->end : end) - range->first;
    }
    return count;
}
