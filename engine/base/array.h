/* Arrays that grow, and never shrink. */
#ifndef ENGINE_ARRAY_H
#define ENGINE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

/* Start from {0}, and release `items` with free(). */
#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type */                              \
        size_t capacity;                                                                           \
    }

/* Makes room for `count` items. False if memory runs out; the array is then as it was. */
#define ARRAY_RESERVE(array, count)                                                                \
    ((count) <= (array).capacity ||                                                                \
     pw_array_grow(&(array).items, &(array).capacity, (count), sizeof *(array).items))

#define ARRAY_BYTES(array) ((array).capacity * sizeof *(array).items)

bool pw_array_grow(void *items_address, size_t *capacity, size_t count, size_t item_size);

#endif
