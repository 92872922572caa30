/* A reader opens an image of any format, and streams its values once.
 *
 * Opening holds the shape to the limits; it reads only headers, unless the image must be unpacked.
 * Reading holds at most one strip, tile, chunk or interlaced picture. Both block; use a reader from
 * one thread at a time. In the program, the formats' own code runs in a child process (child/).
 */
#ifndef PERCWALK_FORMATS_READER_H
#define PERCWALK_FORMATS_READER_H

#include "base/problem.h"
#include "formats/image.h"
#include "formats/stream.h"

#define READER_MAX_BLOCK ((size_t)512 << 20) /* bytes that a file may need decoded at once */
#define READER_HEAD_SIZE 4096                /* the first bytes, which tell a file's format */
#define READER_NAME_SIZE 256
#define READER_MAX_DEPTH 3 /* archives around an image */

struct reader;

struct reader_format {
    const char *name;
    bool (*open)(struct reader *reader, struct problem *problem);
    bool (*read)(struct reader *reader, struct stream *stream, struct problem *problem);
    void (*close)(void *state); /* also after `open` failed */
};

extern const struct reader_format amira_format, zip_format, bmp_format, folder_format, gzip_format,
    hdf5_format, jpeg_format, matlab_format, matlab_hdf5_format, metaimage_format, npy_format,
    nrrd_format, png_format, raw_format, tiff_format, vti_format, vtk_format;

/* What all the pages of a stack, or the slices of a folder, must have in common. */
struct reader_form {
    struct image_shape shape;
    struct sample_type type;
    uint64_t palette; /* a digest of it, or 0 for none */
};

/* A folder or an archive: the only way by which a reader comes to another file. */
struct reader_files {
    /* Returns a descriptor of a regular file, or -1. */
    int (*open)(struct reader_files *files, const char *name, struct problem *problem);
};

/* What formats that hold other files need of detect.c, which depends on them. */
struct reader_detector {
    bool (*open)(struct reader *reader, struct problem *problem);
    bool (*check_head)(const uint8_t *head, size_t size, uint64_t *longest,
                       struct problem *problem);
};

struct reader {
    struct image_source source;
    const struct image_stop *stop;

    /* What opening finds. */
    char format_name[16]; /* of the innermost format */
    struct reader_form form;
    struct image_notes notes;
    char data_file[READER_NAME_SIZE]; /* the one that a header names; or "" */
    bool took_dataset;                /* the format has heeded source.dataset */

    int descriptor;
    uint64_t bytes; /* of the file; 0 for a folder */
    const struct reader_format *format;
    void *state; /* the format's own */

    const struct reader_detector *detector;
    struct reader_files *files; /* those around it, among which it is source.path; or NULL */
    const char *outermost_path; /* of the file on disk that it lies within, if any */
    int depth;                  /* how many files it lies within */
    bool is_slice;
};

/* Set the first two fields, and zero the rest. Close a reader even if it failed to open. */
bool reader_open(struct reader *reader, struct problem *problem);
bool reader_read(struct reader *reader, struct stream *stream, struct problem *problem);
void reader_close(struct reader *reader);

/* ---- For the formats ------------------------------------------------------------------------ */

/* Reads exactly `size` bytes; if the file ends first, it is truncated. */
bool reader_fetch(const struct reader *reader, uint64_t offset, void *data, size_t size,
                  struct problem *problem);

/* Makes `descriptor` the reader's file, in place of any that it had. */
bool reader_take_file(struct reader *reader, int descriptor, struct problem *problem);

/* A reader, not yet open, for a file that lies within `outer`'s. */
struct reader reader_within(const struct reader *outer);

/* Fails with 422: an archive lies at READER_MAX_DEPTH. */
bool reader_refuse_depth(struct problem *problem);

/* Makes an open reader's image that of the reader around it. */
void reader_adopt(struct reader *outer, const struct reader *inner);

struct reader_path {
    char text[32];
};

/* A name for the open file, for libraries that want one. */
struct reader_path reader_path(const struct reader *reader);

/* Memory for a block whose size a file dictates, to be released with free(). */
uint8_t *reader_allocate_block(uint64_t size, struct problem *problem);

/* Records a palette of up to 256 colours, `pitch` bytes apart; each is RGB, or BGR if `reversed`.
 */
void reader_set_palette(struct reader *reader, const uint8_t *colours, size_t count, size_t pitch,
                        bool reversed);

/* Extends a palette's digest, which starts from 0. */
uint64_t reader_digest_palette(uint64_t digest, const void *data, size_t size);

/* Whether a page or slice goes with the first. If not, 422, calling them by these names. */
bool reader_forms_agree(const struct reader_form *first, const char *first_name,
                        const struct reader_form *other, const char *other_name,
                        struct problem *problem);

#endif
