#include "solve/multigrid/storage.h"

#include "base/pages.h"

enum { HEADER = 64, LEAST_REGION = 1 << 18 };

/* The header of one mapping. */
struct region {
    struct region *earlier;
    size_t start; /* the storage's `used` when the region is empty */
    size_t capacity, touched;
};

static bool add_region(struct storage *storage, size_t capacity) {
    struct region *region = pw_pages_new(HEADER + capacity, PAGES_DENSE);
    if (!region) {
        storage->status = PW_NO_MEMORY;
        return false;
    }
    *region = (struct region){storage->last, storage->used, capacity, 0};
    storage->last = region;
    return true;
}

static void drop_region(struct storage *storage) {
    struct region *region = storage->last;
    storage->last = region->earlier;
    storage->held -= region->touched;
    pw_pages_free(region, HEADER + region->capacity);
}

void *pw_storage_take(struct storage *storage, size_t count, size_t size) {
    size_t bytes = storage_bytes(count, size);
    if (storage->status == PW_OK && storage->limit && storage->used + bytes > storage->limit)
        storage->status = PW_MEMORY_LIMIT;
    if (storage->status != PW_OK)
        return NULL;

    struct region *region = storage->last;
    if (!region || storage->used - region->start + bytes > region->capacity) {
        if (!add_region(storage, bytes > LEAST_REGION ? bytes : LEAST_REGION))
            return NULL;
        region = storage->last;
    }
    size_t offset = storage->used - region->start;
    storage->used += bytes;
    if (offset + bytes > region->touched) {
        storage->held += offset + bytes - region->touched;
        region->touched = offset + bytes;
    }
    return (char *)region + HEADER + offset;
}

void pw_storage_rewind(struct storage *storage, size_t used) {
    while (storage->last && storage->last->earlier && storage->last->start >= used)
        drop_region(storage);
    storage->used = used;
    storage->status = PW_OK;
}

pw_status pw_storage_reuse(struct storage *storage, size_t bytes) {
    pw_storage_rewind(storage, 0);
    if (storage->last && storage->last->capacity < bytes)
        drop_region(storage);
    if (!storage->last)
        add_region(storage, bytes + bytes / 4);
    return storage->status;
}

void pw_storage_free(struct storage *storage) {
    while (storage->last)
        drop_region(storage);
    storage->used = 0;
}
