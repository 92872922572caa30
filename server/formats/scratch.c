/* See scratch.h. */
#include "formats/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/file.h"

#define CANNOT_UNPACK "cannot unpack the image into a temporary file (TMPDIR chooses where)"

enum { LITTLE = 8 << 20 };

static int open_in(const char *folder, size_t length) {
    char path[PATH_MAX];
    if (length >= sizeof path)
        return -1;
    snprintf(path, sizeof path, "%.*s", (int)length, folder);
    return open(path, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
}

/* For file systems that have no nameless files. */
static int open_and_unlink(const char *folder) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/percwalk-XXXXXX", folder);
    int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor >= 0)
        unlink(path);
    return descriptor;
}

int scratch_new(const struct reader *reader, uint64_t size, struct problem *problem) {
    const char *chosen = getenv("TMPDIR"),
               *image = reader->outermost_path ? reader->outermost_path : reader->source.path;
    const char *slash = image ? strrchr(image, '/') : NULL;
    int descriptor = size <= LITTLE ? memfd_create("image", MFD_CLOEXEC) : -1;
    if (descriptor < 0 && chosen && *chosen)
        descriptor = open_and_unlink(chosen);
    if (descriptor < 0)
        descriptor = slash ? open_in(image, (size_t)(slash - image) + 1) : open_in(".", 1);
    if (descriptor < 0)
        descriptor = open_and_unlink("/var/tmp");
    if (descriptor < 0)
        problem_from_errno(problem, errno, CANNOT_UNPACK);
    return descriptor;
}

bool scratch_append(int descriptor, const uint8_t *data, size_t size, struct problem *problem) {
    bool zeros = size > 0 && data[0] == 0 && !memcmp(data, data + 1, size - 1);
    off_t end = zeros ? lseek(descriptor, (off_t)size, SEEK_CUR) : 0;
    return (zeros ? end >= 0 && ftruncate(descriptor, end) == 0
                  : file_write_all(descriptor, data, size)) ||
           problem_from_errno(problem, errno, CANNOT_UNPACK);
}

uint64_t scratch_limit(const struct reader *reader) {
    uint64_t limit = reader->source.max_unpacked;
    return limit > 0 && limit < IMAGE_MAX_UNPACKED ? limit : IMAGE_MAX_UNPACKED;
}

bool scratch_refuse(const struct reader *reader, struct problem *problem) {
    return problem_set(problem, 413, NULL,
                       "the archive unpacks to more than the limit of %" PRIu64 " bytes; unpack it "
                       "yourself, or crop the image",
                       scratch_limit(reader));
}
