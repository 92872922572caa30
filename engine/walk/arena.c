#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "walk/arena.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#define PAGE_BYTES (PAGE_WORDS * sizeof(uint32_t))
#define HUGE_PAGE_BYTES ((size_t)2 << 20)

/* Walkers read from all over the array, which would overwhelm the TLB with small pages. */
static uint32_t *allocate(size_t bytes) {
    if (bytes <= HUGE_PAGE_BYTES)
        return malloc(bytes);
    void *words;
    if (posix_memalign(&words, HUGE_PAGE_BYTES, bytes) != 0)
        return NULL;
#ifdef MADV_HUGEPAGE
    madvise(words, bytes, MADV_HUGEPAGE);
#endif
    return words;
}

pw_status pw_arena_grow(struct arena *arena, size_t limit) {
    size_t most = (limit < ARENA_MOST_BYTES ? limit : ARENA_MOST_BYTES) / PAGE_BYTES;
    size_t pages = arena->pages ? 2 * (size_t)arena->pages : HUGE_PAGE_BYTES / PAGE_BYTES;
    if (pages > most)
        pages = most;
    if (pages <= arena->pages)
        return PW_MEMORY_LIMIT;
    uint32_t *words = allocate(pages * PAGE_BYTES);
    if (!words)
        return PW_NO_MEMORY;
    if (arena->words) {
        memcpy(words, arena->words, arena->touched * PAGE_BYTES);
        free(arena->words);
    } else {
        memset(words, 0, PAGE_BYTES);
        arena->touched = 1;
    }
    arena->words = words;
    arena->pages = (uint32_t)pages;
    return PW_OK;
}

void pw_arena_destroy(struct arena *arena) {
    free(arena->words);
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
