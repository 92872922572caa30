/* A source of work for the pool that is a fixed range of units, not a whole job: a shard's.
 * Use it from one thread at a time, as under the pool's lock. */
#ifndef PERCWALK_POOL_RANGE_SOURCE_H
#define PERCWALK_POOL_RANGE_SOURCE_H

#include "pool/pool.h"

struct range_source;

extern const struct pool_source pool_range_source;

/* NULL for no memory. The plan must outlive it. */
struct range_source *range_source_new(const pw_plan *plan, pw_chunk units);
void range_source_free(struct range_source *range);

/* The finished part that follows the last one taken, now the caller's; or NULL. It never
 * straddles a pw_plan_chunk_end. */
pw_part *range_source_take(struct range_source *range);

#endif
