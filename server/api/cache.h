/* The replies made last, so that a room full of dashboards costs one rendering of each change.
 *
 * A reply is found by its request's target and its ETag, which stands for the version and the
 * format. So nothing is ever stale, and nothing needs to be invalidated. It only ever saves work:
 * when memory is short, it keeps less. Start from {0}, and use it from one thread.
 */
#ifndef PERCWALK_API_CACHE_H
#define PERCWALK_API_CACHE_H

#include <stdint.h>

#include "base/buffer.h"

#define CACHE_SLOTS 64
#define CACHE_MAX_BYTES ((size_t)8 << 20)

struct cached_reply {
    uint64_t target, etag; /* hashes */
    const char *table;     /* static: the name of a CSV table, or else NULL */
    struct buffer body;
};

struct cache {
    struct cached_reply slots[CACHE_SLOTS];
    size_t bytes;
};

/* NULL if it is not there. Good until the next change. */
const struct cached_reply *cache_find(const struct cache *cache, uint64_t target, uint64_t etag);

/* Keeps a copy. */
void cache_keep(struct cache *cache, const struct cached_reply *reply);

void cache_clear(struct cache *cache);

#endif
