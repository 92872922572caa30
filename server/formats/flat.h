/* Uncompressed pixels that lie end to end in a file: .npy, raw, and TIFF stacks with one
 * directory. Reading blocks; it is safe on any thread. */
#ifndef PERCWALK_FORMATS_FLAT_H
#define PERCWALK_FORMATS_FLAT_H

#include "formats/reader.h"

struct flat {
    struct image_shape shape;
    struct sample_type type; /* of whole bytes */
    unsigned samples;        /* to a pixel; 1 in Fortran order */
    bool fortran_order;      /* the first axis runs fastest */
    uint64_t offset;         /* of the first pixel */
};

/* The bytes that the pixels take. */
uint64_t flat_size(const struct flat *flat);

/* Whether `size` bytes of pixels are just what the shape and type need. If not, 422. */
bool flat_check_size(const struct flat *flat, uint64_t size, struct problem *problem);

bool flat_read(const struct flat *flat, const struct reader *reader, struct stream *stream,
               struct problem *problem);

#endif
