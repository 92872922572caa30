/* Any bytes as each of the formats that are a header and then voxels, with their encodings. A data
 * file that a header names holds the same bytes. */
#include <string.h>

#include "image_promises.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct beside {
    struct reader_files files;
    const uint8_t *data;
    size_t size;
};

static int open_beside(struct reader_files *files, const char *name, struct problem *problem) {
    const struct beside *beside = (const struct beside *)files;
    (void)problem;
    if (strncmp(name, "folder/", strlen("folder/")) != 0 || strstr(name, "/../"))
        abort();
    return file_of(beside->data, beside->size);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const struct reader_format *const formats[] = {
        &nrrd_format, &metaimage_format, &amira_format, &vtk_format, &vti_format, NULL};
    struct beside beside = {{open_beside}, data, size};
    for (size_t i = 0; formats[i]; i++) {
        struct reader reader = {
            .source.path = "folder/header", .format = formats[i], .files = &beside.files};
        check_image(&reader, data, size, formats[i]->open);
    }
    return 0;
}
