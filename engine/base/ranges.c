/* Sets of units; see ranges.h. */
#include "base/ranges.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"

int pw_range_compare(const void *left, const void *right) {
    const struct range *a = left, *b = right;
    if (a->first != b->first)
        return a->first < b->first ? -1 : 1;
    return (a->end < b->end) - (a->end > b->end);
}

/* The index of the first range that ends at `unit` or later. */
static size_t first_reaching(const struct ranges *set, uint64_t unit) {
    size_t low = 0, high = set->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (set->items[middle].end < unit)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool pw_ranges_reserve(struct ranges *set, size_t changes) {
    return ARRAY_RESERVE(*set, set->count + changes);
}

/* Puts `count` ranges in the place of those from index `from` up to `to`. */
static bool splice(struct ranges *set, size_t from, size_t to, const struct range *ranges,
                   size_t count) {
    if (count > to - from && !pw_ranges_reserve(set, count - (to - from)))
        return false;
    if (to < set->count)
        memmove(&set->items[from + count], &set->items[to], (set->count - to) * sizeof *ranges);
    for (size_t i = 0; i < count; i++)
        set->items[from + i] = ranges[i];
    set->count = set->count - (to - from) + count;
    return true;
}

bool pw_ranges_add(struct ranges *set, struct range range) {
    if (range_size(range) == 0)
        return true;
    size_t from = first_reaching(set, range.first), to = from;
    for (; to < set->count && set->items[to].first <= range.end; to++) {
        if (set->items[to].first < range.first)
            range.first = set->items[to].first;
        if (set->items[to].end > range.end)
            range.end = set->items[to].end;
    }
    return splice(set, from, to, &range, 1);
}

bool pw_ranges_remove(struct ranges *set, struct range range) {
    if (range_size(range) == 0)
        return true;
    size_t from = first_reaching(set, range.first + 1), to = from;
    while (to < set->count && set->items[to].first < range.end)
        to++;
    if (from == to)
        return true;

    struct range kept[2];
    size_t count = 0;
    if (set->items[from].first < range.first)
        kept[count++] = (struct range){set->items[from].first, range.first};
    if (set->items[to - 1].end > range.end)
        kept[count++] = (struct range){range.end, set->items[to - 1].end};
    return splice(set, from, to, kept, count);
}

struct range pw_ranges_gap(const struct ranges *set, struct range within) {
    size_t next = first_reaching(set, within.first);
    if (next < set->count && set->items[next].first <= within.first)
        within.first = set->items[next++].end;
    if (next < set->count && set->items[next].first < within.end)
        within.end = set->items[next].first;
    if (within.first > within.end)
        within.first = within.end;
    return within;
}

uint64_t pw_ranges_missing_below(const struct ranges *set, uint64_t end) {
    uint64_t missing = end;
    for (size_t i = 0; i < set->count && set->items[i].first < end; i++)
        missing -= (set->items[i].end < end ? set->items[i].end : end) - set->items[i].first;
    return missing;
}

void pw_ranges_free(struct ranges *set) {
    free(set->items);
    *set = (struct ranges){0};
}
