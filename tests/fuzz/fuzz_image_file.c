/* Any bytes as an image file. Whatever reads without complaint must have given each of its voxels
 * exactly once. This drives the .npy header, the TIFF stack and description logic, and the rows
 * that libtiff and libpng hand over. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/file.h"
#include "formats/reader.h"
#include "formats/value.h"

enum { MOST_VOXELS = 1 << 18 }; /* larger images only slow the search */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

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

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    int file = memfd_create("image", MFD_CLOEXEC);
    if (file < 0 || !file_write_all(file, data, size))
        abort();
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    struct reader reader = {.source.path = path};
    struct problem problem = {0};
    if (reader_open(&reader, &problem))
        read_all(&reader);
    else if (problem.status / 100 != 4) /* the file is to blame, and must be said to be */
        abort();
    reader_close(&reader);
    close(file);
    return 0;
}
