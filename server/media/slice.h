/* A plane of an image's values, thinned out to a size fit for a screen.
 *
 * Cutting one blocks; it is safe on any thread. Across axis 0 it reads one page, if the format
 * allows; across the others, the whole image.
 */
#ifndef PERCWALK_MEDIA_SLICE_H
#define PERCWALK_MEDIA_SLICE_H

#include "base/problem.h"
#include "formats/image.h"

#define SLICE_MAX_SIZE 1024

struct slice {
    /* What to cut. An image with under three axes is its own one slice: axis 0, index 0. */
    int axis;
    uint32_t index;
    uint32_t size; /* the most rows or columns to keep, 1 to SLICE_MAX_SIZE */

    /* What was cut. */
    uint32_t shape[2]; /* of the whole plane */
    uint32_t step;     /* rows and columns 0, step, 2 step, ... are kept */
    uint32_t rows, columns;
    double *values; /* row by row; release with free(), even after a failure */
};

/* `stop` may be NULL. An axis or index outside the image is refused with 422. */
bool slice_cut(const struct image_source *source, const struct image_stop *stop,
               struct slice *slice, struct problem *problem);

#endif
