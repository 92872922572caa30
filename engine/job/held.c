#include "job/held.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"

bool pw_held_reserve(struct held *held) {
    return held->count < held->capacity ||
           pw_array_grow(&held->parts, &held->capacity, held->count + 1, sizeof(pw_part *));
}

void pw_held_insert(struct held *held, size_t index, pw_part *part) {
    memmove(&held->parts[index + 1], &held->parts[index],
            (held->count - index) * sizeof(pw_part *));
    held->parts[index] = part;
    held->count++;
}

void pw_held_drop(struct held *held, size_t index) {
    pw_part_free(held->parts[index]);
    held->count--;
    memmove(&held->parts[index], &held->parts[index + 1],
            (held->count - index) * sizeof(pw_part *));
}

void pw_held_clear(struct held *held) {
    for (size_t i = 0; i < held->count; i++)
        pw_part_free(held->parts[i]);
    free(held->parts);
    *held = (struct held){0};
}
