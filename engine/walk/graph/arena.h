/* The memory of all the clusters that one kernel is exploring: one array of words, so that one
 * register addresses them all, lent out in pages. Growing moves the array but
 * keeps every offset. Page 0 is never lent, and starts with zeros.
 */
#ifndef ENGINE_ARENA_H
#define ENGINE_ARENA_H

#include "percwalk.h"

enum { ARENA_OFFSET_BITS = 29, PAGE_WORDS = 4096 };

#define ARENA_MOST_BYTES (sizeof(uint32_t) << ARENA_OFFSET_BITS)

/* Start from {0}. A page's first word links it into a list: its borrower's, or the free one. */
struct arena {
    uint32_t *words;
    uint32_t pages;   /* allocated */
    uint32_t touched; /* pages below this have been lent at some time */
    uint32_t lent;
    uint32_t free_list;
};

/* Grows the array towards `limit` bytes; PW_MEMORY_LIMIT if it is there already. */
pw_status pw_arena_grow(struct arena *arena, size_t limit);

void pw_arena_destroy(struct arena *arena);

/* Lends a page, which must be available, and links it before `list`. Returns its offset. */
uint32_t pw_arena_lend(struct arena *arena, uint32_t list);

/* Takes back a whole list of pages. */
void pw_arena_reclaim(struct arena *arena, uint32_t list);

static inline uint32_t arena_available(const struct arena *arena) {
    return arena->pages ? arena->pages - 1 - arena->lent : 0;
}

#endif
