#include "walk/graph/arena.h"

#include <string.h>

#include "base/pages.h"

#define PAGE_BYTES (PAGE_WORDS * sizeof(uint32_t))

enum { FEWEST_PAGES = 128 };

pw_status pw_arena_grow(struct arena *arena, size_t limit) {
    size_t most = (limit < ARENA_MOST_BYTES ? limit : ARENA_MOST_BYTES) / PAGE_BYTES;
    size_t pages = arena->pages ? 2 * (size_t)arena->pages : FEWEST_PAGES;
    if (pages > most)
        pages = most;
    if (pages <= arena->pages)
        return PW_MEMORY_LIMIT;
    uint32_t *words = pw_pages_new(pages * PAGE_BYTES, PAGES_DENSE);
    if (!words)
        return PW_NO_MEMORY;
    if (arena->words)
        memcpy(words, arena->words, arena->touched * PAGE_BYTES);
    else
        arena->touched = 1;
    pw_arena_destroy(arena);
    arena->words = words;
    arena->pages = (uint32_t)pages;
    return PW_OK;
}

void pw_arena_destroy(struct arena *arena) {
    pw_pages_free(arena->words, arena->pages * PAGE_BYTES);
}

uint32_t pw_arena_lend(struct arena *arena, uint32_t list) {
    uint32_t page = arena->free_list;
    if (page)
        arena->free_list = arena->words[page];
    else
        page = arena->touched++ * PAGE_WORDS;
    arena->words[page] = list;
    arena->lent++;
    return page;
}

void pw_arena_reclaim(struct arena *arena, uint32_t list) {
    while (list) {
        uint32_t next = arena->words[list];
        arena->words[list] = arena->free_list;
        arena->free_list = list;
        arena->lent--;
        list = next;
    }
}
