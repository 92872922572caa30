/* The units of a stage that are spoken for: handed out, held, or added up. */
#ifndef ENGINE_CLAIMS_H
#define ENGINE_CLAIMS_H

#include "percwalk.h"

struct range {
    uint64_t first, end;
};

/* Start from {0}. */
struct claims {
    uint64_t lowest_free;
    struct range *ranges; /* above it: ascending, and none touches another */
    size_t count, capacity;
};

void pw_claims_release(struct claims *claims);

/* Makes room for `changes` calls of pw_claims_add or _remove, so that those cannot fail. A range
 * that starts at lowest_free is added without any. */
bool pw_claims_reserve(struct claims *claims, size_t changes);

void pw_claims_add(struct claims *claims, struct range range);
void pw_claims_remove(struct claims *claims, struct range range);

/* The lowest run of free units. */
struct range pw_claims_first_gap(const struct claims *claims);

uint64_t pw_claims_free_below(const struct claims *claims, uint64_t end);

#endif
