/* A target has one slot, so a new version of a reply takes the place of the old; see cache.h. */
#include "api/cache.h"

static void empty(struct cache *cache, struct cached_reply *slot) {
    cache->bytes -= slot->body.capacity;
    buffer_free(&slot->body);
}

const struct cached_reply *cache_find(const struct cache *cache, uint64_t target, uint64_t etag) {
    const struct cached_reply *slot = &cache->slots[target % CACHE_SLOTS];
    return slot->body.data && slot->target == target && slot->etag == etag ? slot : NULL;
}

void cache_keep(struct cache *cache, const struct cached_reply *reply) {
    if (reply->body.size > CACHE_MAX_BYTES / 8)
        return;
    struct buffer copy = {0};
    if (!buffer_append(&copy, reply->body.data, reply->body.size))
        return;

    struct cached_reply *slot = &cache->slots[reply->target % CACHE_SLOTS];
    empty(cache, slot);
    if (cache->bytes + copy.capacity > CACHE_MAX_BYTES)
        cache_clear(cache);
    *slot = *reply;
    slot->body = copy;
    cache->bytes += copy.capacity;
}

void cache_clear(struct cache *cache) {
    for (size_t i = 0; i < CACHE_SLOTS; i++)
        empty(cache, &cache->slots[i]);
}
