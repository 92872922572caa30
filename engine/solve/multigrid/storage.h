/* A solve's arrays: taken one after another, and given back from some point on. */
#ifndef ENGINE_STORAGE_H
#define ENGINE_STORAGE_H

#include <stdatomic.h>

#include "percwalk.h"

/* Starts zeroed, but for the limit. */
struct storage {
    struct region *last;
    size_t used, limit;  /* bytes; a limit of 0 is none */
    _Atomic size_t held; /* what has been used since its region was mapped */
    pw_status status;    /* of the first array that could not be had */
};

/* Aligned to a cache line, and not cleared. NULL on failure, and from then on until a rewind. */
void *pw_storage_take(struct storage *storage, size_t count, size_t size);

/* Gives back all that was taken since `used` had this value. */
void pw_storage_rewind(struct storage *storage, size_t used);

/* Gives back everything, but keeps or maps one region from which this much can be taken. */
pw_status pw_storage_reuse(struct storage *storage, size_t bytes);

void pw_storage_free(struct storage *storage);

/* What an array adds to `used`. */
static inline size_t storage_bytes(size_t count, size_t size) {
    return (count * size + 63) / 64 * 64;
}

#endif
