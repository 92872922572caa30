/* Sets of units, kept as sorted ranges that neither touch nor overlap.
 *
 * Start from {0}. Use a set from one thread at a time. The server uses this header too, but it is
 * not part of the public interface.
 */
#ifndef ENGINE_RANGES_H
#define ENGINE_RANGES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The units from `first` up to, but not including, `end`. */
struct range {
    uint64_t first, end;
};

#define EVERY_UNIT ((struct range){0, UINT64_MAX})

struct ranges {
    struct range *items;
    size_t count, capacity;
};

static inline uint64_t range_size(struct range range) {
    return range.end > range.first ? range.end - range.first : 0;
}

/* For qsort: lowest first and, of those that start together, longest first. */
int pw_range_compare(const void *left, const void *right);

/* Makes room for `changes` calls of pw_ranges_add or _remove, so that those cannot fail. */
bool pw_ranges_reserve(struct ranges *set, size_t changes);

/* False for no memory, and then the set is as it was. They need memory only if they leave the set
 * with more ranges than it has ever had. */
bool pw_ranges_add(struct ranges *set, struct range range);
bool pw_ranges_remove(struct ranges *set, struct range range);

/* The lowest stretch of `within` that the set lacks; of size 0 if it lacks none. */
struct range pw_ranges_gap(const struct ranges *set, struct range within);

/* How many of the units below `end` the set lacks. */
uint64_t pw_ranges_missing_below(const struct ranges *set, uint64_t end);

void pw_ranges_free(struct ranges *set);

#endif
