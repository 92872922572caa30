/* Pixels that lie end to end in a file, as they are or encoded. This one reader serves every format
 * that is a header and then voxels. Reading blocks; it is safe on any thread. */
#ifndef PERCWALK_FORMATS_FLAT_H
#define PERCWALK_FORMATS_FLAT_H

#include "formats/input/input.h"
#include "formats/reader.h"

struct flat;

/* Makes the pixels' bytes of the file's, as the constructors of input.h do. */
typedef struct input *flat_decoder(struct input *stored, const struct flat *flat);

struct flat {
    struct image_shape shape;
    struct sample_type type; /* of whole bytes, once decoded */
    unsigned samples;        /* to a pixel; 1 in Fortran order */
    bool fortran_order;      /* the first axis runs fastest */
    uint64_t offset;         /* of the first pixel */

    flat_decoder
        *decode;   /* NULL if they are stored as they are, as in Fortran order they must be */
    uint64_t end;  /* of what is to be decoded; 0 if that finds its own */
    uint64_t skip; /* decoded bytes before the first pixel */
};

flat_decoder flat_inflate, flat_bzip2, flat_unzip, flat_text;

/* The bytes that the pixels take. */
uint64_t flat_size(const struct flat *flat);

/* Whether `size` bytes of pixels are just what the shape and type need. If not, 422. */
bool flat_check_size(const struct flat *flat, uint64_t size, struct problem *problem);

/* Makes them a reader's image, with a copy of `size` bytes that start with `flat` as its state. */
bool flat_adopt(struct reader *reader, const struct flat *flat, size_t size,
                struct problem *problem);

bool flat_read(const struct flat *flat, const struct reader *reader, struct stream *stream,
               struct problem *problem);

/* The `read` of a format that has used flat_adopt. */
bool flat_read_adopted(struct reader *reader, struct stream *stream, struct problem *problem);

#endif
