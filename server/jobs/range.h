/* A source of work for the pool that is a fixed range of units, not a whole job: a shard's.
 * Use it from one thread at a time, as under the pool's lock. */
#ifndef PERCWALK_JOBS_RANGE_H
#define PERCWALK_JOBS_RANGE_H

#include "jobs/pool.h"

struct range;

extern const struct pool_source range_source;

/* NULL for no memory. The plan must outlive it. */
struct range *range_new(const pw_plan *plan, pw_chunk units);
void range_free(struct range *range);

/* The finished part that follows the last one taken, now the caller's; or NULL. It never
 * straddles a pw_plan_chunk_end. */
pw_part *range_take(struct range *range);

#endif
