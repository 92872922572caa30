/* Collects one node's links, and adds up those that go to the same neighbour.
 *
 * The sums are doubles, so that a link comes to the same float from either of its ends.
 */
#ifndef ENGINE_ROW_H
#define ENGINE_ROW_H

#include "solve/multigrid/level.h"

enum { ROW_BITS = 10, ROW_SPARSENESS = 4 }; /* of a hash table that is enough for all but hubs */

struct row_entry {
    uint32_t to, slot;
    double g;
};

struct row {
    uint32_t count, capacity;
    int bits;
    bool failed;     /* memory ran out, and links were lost */
    uint32_t *slots; /* 0, or one more than an entry's number */
    struct row_entry *entries;

    uint32_t own_slots[1 << ROW_BITS];
    struct row_entry own_entries[(1 << ROW_BITS) / ROW_SPARSENESS];
};

void pw_row_init(struct row *row);
void pw_row_grow(struct row *row);

/* Empties it, which also frees what it has allocated. */
void pw_row_clear(struct row *row);

/* Makes it a node's links, from number `first` on, and empties it. Returns their end. */
uint32_t pw_row_store(struct row *row, struct level *level, uint32_t node, uint32_t first);

/* The slot that holds a neighbour, or the free one that would. */
static inline uint32_t row_slot(const struct row *row, uint32_t to) {
    uint32_t slot = to * UINT32_C(0x9E3779B1) >> (32 - row->bits);
    while (row->slots[slot] && row->entries[row->slots[slot] - 1].to != to)
        slot = (slot + 1) & ((UINT32_C(1) << row->bits) - 1);
    return slot;
}

static inline void row_add(struct row *row, uint32_t to, double g) {
    uint32_t slot = row_slot(row, to);
    if (row->slots[slot]) {
        row->entries[row->slots[slot] - 1].g += g;
        return;
    }
    row->entries[row->count++] = (struct row_entry){to, slot, g};
    row->slots[slot] = row->count;
    if (row->count == row->capacity)
        pw_row_grow(row);
}

/* The sum for a neighbour, or 0. */
static inline double row_sum(const struct row *row, uint32_t to) {
    uint32_t entry = row->slots[row_slot(row, to)];
    return entry ? row->entries[entry - 1].g : 0;
}

#endif
