/* A stream carries an image's values from a reader to whoever wants them, a short run at a time.
 *
 * Runs come in whatever order suits the file, and each voxel comes once. On the way, pixels become
 * single values: grey saved as RGB loses its copies, and a colour becomes its code. Use a stream
 * from one thread at a time.
 */
#ifndef PERCWALK_FORMATS_STREAM_H
#define PERCWALK_FORMATS_STREAM_H

#include "base/problem.h"
#include "formats/image.h"
#include "formats/sample.h"

#define STREAM_MAX_RUN SAMPLE_MAX_SPAN
#define STREAM_MAX_SAMPLES 4

struct stream {
    /* Takes the voxels from number `first` on, counted with the last axis fastest. */
    bool (*take)(void *context, uint64_t first, const double *values, size_t count,
                 struct problem *problem);
    void *context;
    const struct image_stop *stop; /* may be NULL */
    uint64_t first, end;           /* the voxels wanted; others may come as well */

    struct image_shape shape; /* of the whole image; the reader sets it */
    uint64_t origin;          /* the first voxel of the file being read, in a folder of them */
};

/* Pixels that lie side by side along the image's last axis. */
struct stream_pixels {
    struct sample_type type;
    unsigned samples;                          /* grey, grey and alpha, RGB, or RGB and alpha */
    const uint8_t *planes[STREAM_MAX_SAMPLES]; /* one for each sample, or the first for all */
    size_t pitch; /* from one pixel to the next within a plane, in samples */
    size_t count;
};

/* Whether any of `count` voxels of the file, from number `first` on, is wanted. */
bool stream_wants(const struct stream *stream, uint64_t first, uint64_t count);

/* Passes on pixels, the first of which is the file's voxel number `first`. */
bool stream_put(struct stream *stream, uint64_t first, const struct stream_pixels *pixels,
                struct problem *problem);

/* Values in memory that fill a box of the image. The axes are the image's, and so are as many. */
struct stream_box {
    struct sample_type type; /* of whole bytes */
    const uint8_t *data;
    uint64_t start[3], count[3];
    uint64_t stride[3]; /* in samples */
};

/* `shape` is the file's. These need only the box's start and count, and then all of it. */
bool stream_wants_box(const struct stream *stream, const struct image_shape *shape,
                      const struct stream_box *box);
bool stream_put_box(struct stream *stream, const struct image_shape *shape,
                    const struct stream_box *box, struct problem *problem);

/* For those who take runs: the indices of voxel number `first` in an image of three sides, and how
 * many of `count` voxels from there on lie in its row. */
uint32_t stream_find_row(const uint32_t sides[3], uint64_t first, size_t count, uint32_t at[3]);

/* Fails with 503 if a stop has been requested. `stop` may be NULL. */
bool stream_may_continue(const struct image_stop *stop, struct problem *problem);

#endif
