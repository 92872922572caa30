/* What must hold for any bytes as an image: a refusal blames the file, and whatever reads without
 * complaint has given each of its voxels exactly once. */
#ifndef PERCWALK_FUZZ_IMAGE_PROMISES_H
#define PERCWALK_FUZZ_IMAGE_PROMISES_H

#include <stdlib.h>
#include <sys/mman.h>

#include "base/file.h"
#include "formats/reader.h"
#include "formats/value.h"

enum { MOST_VOXELS = 1 << 18 }; /* larger images only slow the search */

struct coverage {
    uint64_t voxels, count;
    bool *seen;
};

static bool cover(void *context, uint64_t first, const double *values, size_t count,
                  struct problem *problem) {
    struct coverage *coverage = context;
    (void)problem;
    for (size_t i = 0; i < count; i++) {
        if (first + i >= coverage->voxels || coverage->seen[first + i] ||
            !value_is_valid(values[i]))
            abort();
        coverage->seen[first + i] = true;
    }
    coverage->count += count;
    return true;
}

static void read_all(struct reader *reader) {
    struct coverage coverage = {.voxels = image_voxels(&reader->form.shape)};
    if (coverage.voxels == 0 || coverage.voxels > IMAGE_MAX_VOXELS)
        abort();
    if (coverage.voxels > MOST_VOXELS)
        return;
    coverage.seen = calloc(coverage.voxels, sizeof *coverage.seen);
    struct stream stream = {.take = cover, .context = &coverage, .end = UINT64_MAX};
    struct problem problem;
    if (coverage.seen && reader_read(reader, &stream, &problem) &&
        coverage.count != coverage.voxels)
        abort();
    free(coverage.seen);
}

static int file_of(const uint8_t *data, size_t size) {
    int file = memfd_create("image", MFD_CLOEXEC);
    if (file < 0 || !file_write_all(file, data, size))
        abort();
    return file;
}

/* `open` opens the reader, whose file is `data`. */
static void check_image(struct reader *reader, const uint8_t *data, size_t size,
                        bool (*open)(struct reader *reader, struct problem *problem)) {
    struct problem problem = {0};
    reader->descriptor = file_of(data, size);
    reader->bytes = size;
    if (open(reader, &problem))
        read_all(reader);
    else if (problem.status / 100 != 4)
        abort();
    reader_close(reader);
}

#endif
