/* A survey reads a whole image once, and says what it is and which values it holds.
 *
 * Taking one blocks for as long as the reading takes; it is safe on any thread. An image that has
 * been surveyed will load.
 */
#ifndef PERCWALK_IMAGES_SURVEY_H
#define PERCWALK_IMAGES_SURVEY_H

#include <stddef.h>

#include "base/problem.h"
#include "images/image.h"

struct survey_value {
    int64_t value;
    uint64_t count; /* of voxels */
};

struct survey {
    char id[IMAGE_ID_SIZE]; /* from the content alone: a file has it also when uploaded */
    char format[8];         /* "tiff", "npy", "png", "raw" or "folder" */
    char type[8];           /* of the stored values: "bool", "uint8", "float32" and so on */
    uint64_t bytes;         /* on disk */
    struct image_shape shape;
    size_t value_count;
    struct survey_value *values; /* ascending */
};

/* `stop` may be NULL. The status is 404 for no such file, 413 past a limit, 415 for an unknown
 * format, 422 for other faults of the image, and 503 if stopped. */
bool survey_take(const struct image_source *source, const struct image_stop *stop,
                 struct survey *survey, struct problem *problem);

/* Safe on a zeroed survey, on one that failed, and twice. */
void survey_free(struct survey *survey);

#endif
