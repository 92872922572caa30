/* Sets of units; see ranges.h. */
#include "slurm/ranges.h"

#include <stdlib.h>
#include <string.h>

int range_compare(const void *left, const void *right) {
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

static bool make_room(struct ranges *set) {
    if (set->count < set->capacity)
        return true;
    size_t capacity = 2 * set->capacity + 8;
    struct range *items = realloc(set->items, capacity * sizeof *items);
    if (!items)
        return false;
    set->items = items;
    set->capacity = capacity;
    return true;
}

bool ranges_add(struct ranges *set, struct range range) {
    if (range_size(range) == 0)
        return true;
    if (!make_room(set))
        return false;

    size_t from = first_reaching(set, range.first), to = from;
    for (; to < set->count && set->items[to].first <= range.end; to++) {
        if (set->items[to].first < range.first)
            range.first = set->items[to].first;
        if (set->items[to].end > range.end)
            range.end = set->items[to].end;
    }
    memmove(&set->items[from + 1], &set->items[to], (set->count - to) * sizeof range);
    set->items[from] = range;
    set->count = set->count + 1 - (to - from);
    return true;
}

struct range ranges_gap(const struct ranges *set, struct range within) {
    size_t next = first_reaching(set, within.first);
    if (next < set->count && set->items[next].first <= within.first)
        within.first = set->items[next++].end;
    if (next < set->count && set->items[next].first < within.end)
        within.end = set->items[next].first;
    if (within.first > within.end)
        within.first = within.end;
    return within;
}

void ranges_free(struct ranges *set) {
    free(set->items);
    *set = (struct ranges){0};
}
