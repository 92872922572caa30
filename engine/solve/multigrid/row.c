#include "solve/multigrid/row.h"

#include <stdlib.h>
#include <string.h>

static void use_own_table(struct row *row) {
    row->end = 1;
    row->bits = ROW_BITS;
    row->capacity = (1 << ROW_BITS) / ROW_SPARSENESS;
    row->slots = row->own_slots;
    row->entries = row->own_entries;
}

void pw_row_init(struct row *row) {
    memset(row, 0, sizeof *row);
    use_own_table(row);
}

static void erase(struct row *row, uint32_t entry) {
    row->slots[row->entries[entry].slot] = 0;
    row->entries[entry].g = 0;
}

/* Once its entries are erased. */
static void release_table(struct row *row) {
    if (row->entries != row->own_entries)
        free(row->entries);
    use_own_table(row);
}

uint32_t pw_row_clear(struct row *row) {
    uint32_t end = row->end;
    for (uint32_t entry = 1; entry < end; entry++)
        erase(row, entry);
    release_table(row);
    return end - ROW_FIRST_LINK;
}

void pw_row_grow(struct row *row) {
    const uint32_t end = row->end;
    const int bits = row->bits + 1;
    size_t size = sizeof *row->entries + ROW_SPARSENESS * sizeof *row->slots;
    struct row_entry *entries = bits < 32 ? calloc(2 * (size_t)end, size) : NULL;
    if (!entries) {
        row->failed = true;
        erase(row, --row->end);
        return;
    }
    memcpy(entries, row->entries, end * sizeof *entries);
    pw_row_clear(row);
    row->end = end;
    row->capacity = 2 * end;
    row->bits = bits;
    row->entries = entries;
    row->slots = (uint32_t *)(entries + row->capacity);
    for (uint32_t entry = 1; entry < end; entry++) {
        entries[entry].slot = row_slot(row, entries[entry].to);
        row->slots[entries[entry].slot] = entry;
    }
}

uint32_t pw_row_store(struct row *row, struct level *level, uint32_t first) {
    const uint32_t node = row->entries[1].to, count = row->end - ROW_FIRST_LINK;
    uint32_t lower = first, upper = first + count;
    float strongest = 0, total = 0;
    for (uint32_t entry = ROW_FIRST_LINK; entry < ROW_FIRST_LINK + count; entry++) {
        struct link link = {row->entries[entry].to, (float)row->entries[entry].g};
        erase(row, entry);
        /* It goes to both ends of the room that is left, and keeps one. */
        level->links[lower] = level->links[upper - 1] = link;
        lower += link.to < node;
        upper -= link.to > node;
        total += link.g;
        strongest = link.g > strongest ? link.g : strongest;
    }
    level->first[node] = first;
    level->middle[node] = lower;
    level->scale[node] = strongest > total / 2 ? strongest : total / 2;
    level->aggregate[node] = NO_NODE;
    erase(row, 1);
    release_table(row);
    return first + count;
}
