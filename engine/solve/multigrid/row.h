/* Collects one node's links, and adds up those that go to the same neighbour.
 *
 * The sums are doubles, so that a link comes to the same float from either of its ends. Whether a
 * neighbour is new, or the node itself, is a matter of chance, so nothing branches on that.
 */
#ifndef ENGINE_ROW_H
#define ENGINE_ROW_H

#include "solve/multigrid/level.h"

enum { ROW_BITS = 10, ROW_SPARSENESS = 4 }; /* of a hash table that is enough for all but hubs */

/* Entry 0 stands for a free slot, and entry 1 takes the links to the node itself. */
enum { ROW_FIRST_LINK = 2 };

struct row_entry {
    uint32_t to, slot;
    double g; /* 0 in an unused entry */
};

struct row {
    uint32_t end, capacity; /* of the entries */
    int bits;
    bool failed;     /* memory ran out, and links were lost */
    uint32_t *slots; /* each an entry's number */
    struct row_entry *entries;

    uint32_t own_slots[1 << ROW_BITS];
    struct row_entry own_entries[(1 << ROW_BITS) / ROW_SPARSENESS];
};

void pw_row_init(struct row *row);
void pw_row_grow(struct row *row);

/* Empties it, which also frees what it has allocated. Returns how many links it had. */
uint32_t pw_row_clear(struct row *row);

/* Makes it its node's links, from number `first` on, and empties it. Returns their end. */
uint32_t pw_row_store(struct row *row, struct level *level, uint32_t first);

/* The slot that holds a neighbour, or the free one that would. */
static inline uint32_t row_slot(const struct row *row, uint32_t to) {
    uint32_t slot = to * UINT32_C(0x9E3779B1) >> (32 - row->bits);
    row->entries[0].to = to;
    while (row->entries[row->slots[slot]].to != to)
        slot = (slot + 1) & ((UINT32_C(1) << row->bits) - 1);
    return slot;
}

static inline void row_add(struct row *row, uint32_t to, double g) {
    uint32_t slot = row_slot(row, to), is_new = row->slots[slot] == 0;
    uint32_t number = row->slots[slot] | (row->end & (0 - is_new));
    struct row_entry *entry = &row->entries[number];
    *entry = (struct row_entry){to, slot, entry->g + g};
    row->slots[slot] = number;
    row->end += is_new;
    if (row->end == row->capacity)
        pw_row_grow(row);
}

/* Gives an empty row its node. */
static inline void row_begin(struct row *row, uint32_t node) {
    row_add(row, node, 0);
}

/* The sum for a neighbour, or 0. */
static inline double row_sum(const struct row *row, uint32_t to) {
    return row->entries[row->slots[row_slot(row, to)]].g;
}

#endif
