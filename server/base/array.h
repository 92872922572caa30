/* Arrays that grow an item at a time. */
#ifndef PERCWALK_BASE_ARRAY_H
#define PERCWALK_BASE_ARRAY_H

#include <stdlib.h>

/* The array, perhaps moved, with room for more than `count` items. NULL for no memory; it is then
 * as it was. Start from NULL and a capacity of 0. */
static inline void *array_with_room(void *items, size_t count, size_t *capacity, size_t item_size) {
    if (count < *capacity)
        return items;
    size_t roomy = count ? 2 * count : 16;
    void *grown = realloc(items, roomy * item_size);
    if (grown)
        *capacity = roomy;
    return grown;
}

#endif
