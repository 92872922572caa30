/* A reader opens an image of any format, and streams its values once.
 *
 * Opening reads only headers, and holds the shape to the limits. Reading holds at most one strip,
 * tile or interlaced picture. Both block; use a reader from one thread at a time.
 */
#ifndef PERCWALK_FORMATS_READER_H
#define PERCWALK_FORMATS_READER_H

#include "base/problem.h"
#include "formats/image.h"
#include "formats/stream.h"

#define READER_MAX_BLOCK ((size_t)512 << 20) /* bytes that a file may need decoded at once */

struct reader;

struct reader_format {
    const char *name;
    bool (*open)(struct reader *reader, struct problem *problem);
    bool (*read)(struct reader *reader, struct stream *stream, struct problem *problem);
    void (*close)(void *state); /* also after `open` failed */
};

extern const struct reader_format folder_format, npy_format, png_format, raw_format, tiff_format;

/* What all the pages of a stack, or the slices of a folder, must have in common. */
struct reader_form {
    struct image_shape shape;
    struct sample_type type;
    uint64_t palette; /* a digest of it, or 0 for none */
};

struct reader {
    struct image_source source;
    const struct image_stop *stop;
    bool is_slice; /* one file of a folder */

    const struct reader_format *format;
    int descriptor;
    uint64_t bytes; /* of the file; 0 for a folder */
    struct reader_form form;
    struct image_notes notes;
    void *state;                                                       /* the format's own */
    bool (*open_slice)(struct reader *slice, struct problem *problem); /* of a folder */
};

/* Set the first three fields, and zero the rest. Close a reader even if it failed to open. */
bool reader_open(struct reader *reader, struct problem *problem);
bool reader_read(struct reader *reader, struct stream *stream, struct problem *problem);
void reader_close(struct reader *reader);

/* The format that a file's first bytes announce; or NULL and 415, with a guess at what it is. */
const struct reader_format *reader_recognise(const uint8_t *head, size_t size,
                                             struct problem *problem);

/* ---- For the formats ------------------------------------------------------------------------ */

/* Reads exactly `size` bytes; if the file ends first, it is truncated. */
bool reader_fetch(const struct reader *reader, uint64_t offset, void *data, size_t size,
                  struct problem *problem);

/* Memory for a block whose size a file dictates, to be released with free(). */
uint8_t *reader_allocate_block(uint64_t size, struct problem *problem);

/* Extends a palette's digest, which starts from 0. */
uint64_t reader_digest_palette(uint64_t digest, const void *data, size_t size);

/* Whether a page or slice goes with the first. If not, 422, calling them by these names. */
bool reader_forms_agree(const struct reader_form *first, const char *first_name,
                        const struct reader_form *other, const char *other_name,
                        struct problem *problem);

#endif
