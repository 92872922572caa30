/* Sets of units, kept as sorted ranges that neither touch nor overlap.
 *
 * Start from {0}. Use a set from one thread at a time.
 */
#ifndef PERCWALK_SLURM_RANGES_H
#define PERCWALK_SLURM_RANGES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The units from `first` up to, but not including, `end`. */
struct range {
    uint64_t first, end;
};

struct ranges {
    struct range *items;
    size_t count, capacity;
};

static inline uint64_t range_size(struct range range) {
    return range.end > range.first ? range.end - range.first : 0;
}

/* For qsort: lowest first and, of those that start together, longest first. */
int range_compare(const void *left, const void *right);

/* False for no memory, and then the set is as it was. */
bool ranges_add(struct ranges *set, struct range range);

/* The lowest stretch of `within` that the set lacks; of size 0 if it lacks none. */
struct range ranges_gap(const struct ranges *set, struct range within);

void ranges_free(struct ranges *set);

#endif
