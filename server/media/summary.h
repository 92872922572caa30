/* A summary says what an image is and which values it holds, from one reading of all of it.
 *
 * Making one blocks for as long as the reading takes; it is safe on any thread. An image that has
 * been summarised will load.
 */
#ifndef PERCWALK_MEDIA_SUMMARY_H
#define PERCWALK_MEDIA_SUMMARY_H

#include <stddef.h>

#include "base/problem.h"
#include "formats/image.h"
#include "formats/value.h"
#include "media/histogram.h"

struct image_summary {
    char id[IMAGE_ID_SIZE]; /* from the content alone: a file has it also when uploaded */
    char format[16];        /* "tiff", "npy", "raw", "folder" and so on */
    char type[8];           /* of the stored values: "bool", "uint8", "float32" and so on */
    uint64_t bytes;         /* on disk */
    struct image_shape shape;
    struct image_notes notes;
    bool binned; /* it has too many floats to list: each value is the lowest of a bin */
    size_t value_count;
    struct summary_value *values; /* ascending */
};

/* `stop` may be NULL. The status is 404 for no such file, 413 past a limit, 415 for an unknown
 * format, 422 for other faults of the image, and 503 if stopped. */
bool summary_read(const struct image_source *source, const struct image_stop *stop,
                  struct image_summary *summary, struct problem *problem);

/* Reads only what the file says beside its voxels, which is quick. */
bool summary_read_notes(const struct image_source *source, struct image_notes *notes,
                        struct problem *problem);

enum value_style summary_style(const struct image_summary *summary);

/* Safe on a zeroed summary, on one that failed, and twice. */
void summary_free(struct image_summary *summary);

#endif
