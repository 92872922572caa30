/* Parts that came before their turn, ascending and with no overlap. Start from {0}. */
#ifndef ENGINE_HELD_H
#define ENGINE_HELD_H

#include "base/ranges.h"
#include "work/part.h"

struct held {
    pw_part **parts;
    size_t count, capacity;
};

static inline struct range range_of(pw_chunk chunk) {
    return (struct range){chunk.first, chunk.first + chunk.count};
}

static inline struct range held_range(const struct held *held, size_t index) {
    return range_of(held->parts[index]->chunk);
}

/* Makes room for one more. */
bool pw_held_reserve(struct held *held);
void pw_held_insert(struct held *held, size_t index, pw_part *part);

/* These free the parts. */
void pw_held_drop(struct held *held, size_t index);
void pw_held_clear(struct held *held);

#endif
