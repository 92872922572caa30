#include "base/array.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

bool pw_array_grow(void *items_address, size_t *capacity, size_t count, size_t item_size) {
    size_t roomy = *capacity + *capacity / 4;
    count = count > roomy ? count : roomy;
    void *items;
    memcpy(&items, items_address, sizeof items);
    items = count <= SIZE_MAX / item_size ? realloc(items, count * item_size) : NULL;
    if (!items)
        return false;
    memcpy(items_address, &items, sizeof items);
    *capacity = count;
    return true;
}
