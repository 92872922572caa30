#include "solve/multigrid/row.h"

#include <stdlib.h>
#include <string.h>

static void use_own_table(struct row *row) {
    row->count = 0;
    row->bits = ROW_BITS;
    row->capacity = (1 << ROW_BITS) / ROW_SPARSENESS;
    row->slots = row->own_slots;
    row->entries = row->own_entries;
}

void pw_row_init(struct row *row) {
    use_own_table(row);
    row->failed = false;
    memset(row->own_slots, 0, sizeof row->own_slots);
}

static void release_table(struct row *row) {
    if (row->entries != row->own_entries) {
        free(row->entries);
        return;
    }
    for (uint32_t entry = 0; entry < row->count; entry++)
        row->slots[row->entries[entry].slot] = 0;
}

void pw_row_clear(struct row *row) {
    release_table(row);
    use_own_table(row);
}

void pw_row_grow(struct row *row) {
    size_t capacity = 2 * (size_t)row->capacity;
    size_t size = sizeof *row->entries + ROW_SPARSENESS * sizeof *row->slots;
    struct row_entry *entries = row->bits < 31 ? calloc(capacity, size) : NULL;
    if (!entries) {
        row->failed = true;
        pw_row_clear(row);
        return;
    }
    memcpy(entries, row->entries, row->count * sizeof *entries);
    release_table(row);
    row->entries = entries;
    row->slots = (uint32_t *)(entries + capacity);
    row->capacity = (uint32_t)capacity;
    row->bits++;
    for (uint32_t entry = 0; entry < row->count; entry++) {
        entries[entry].slot = row_slot(row, entries[entry].to);
        row->slots[entries[entry].slot] = entry + 1;
    }
}

uint32_t pw_row_store(struct row *row, struct level *level, uint32_t node, uint32_t first) {
    uint32_t end = first + row->count, lower = first, upper = end;
    float strongest = 0, total = 0;
    for (uint32_t entry = 0; entry < row->count; entry++) {
        struct link link = {row->entries[entry].to, (float)row->entries[entry].g};
        bool is_lower = link.to < node;
        upper -= !is_lower;
        level->links[is_lower ? lower : upper] = link;
        lower += is_lower;
        total += link.g;
        strongest = link.g > strongest ? link.g : strongest;
    }
    level->first[node] = first;
    level->middle[node] = lower;
    level->scale[node] = strongest > total / 2 ? strongest : total / 2;
    level->aggregate[node] = NO_NODE;
    pw_row_clear(row);
    return end;
}
