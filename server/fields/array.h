/* One field of a solved image, the potential or the flux for one axis, as a file.
 *
 * In either format a file is a head and then the same bytes: little-endian floats, last axis
 * fastest, with a voxel's components together. So a stored .npy file is sent as a TIFF by changing
 * its head. Safe on any thread.
 */
#ifndef PERCWALK_FIELDS_ARRAY_H
#define PERCWALK_FIELDS_ARRAY_H

#include <limits.h>

#include "base/buffer.h"
#include "base/problem.h"
#include "formats/image.h"

#define FIELDS_NPY_HEAD 128

enum fields_quantity { FIELDS_POTENTIAL, FIELDS_FLUX, FIELDS_QUANTITY_COUNT };
enum fields_format { FIELDS_NPY, FIELDS_TIFF };

struct fields_array {
    int axis; /* along which the field was applied */
    enum fields_quantity quantity;
    struct image_shape shape;
    const char *description; /* for a TIFF, or NULL; an .npy file has no room for one */
};

const char *fields_quantity_name(enum fields_quantity quantity);

/* The floats that a voxel has, and the bytes of them all. */
int fields_components(const struct fields_array *array);
uint64_t fields_bytes(const struct fields_array *array);

/* A shape as pages, rows and columns: behind sides of 1 if it has under three. */
void fields_pad_sides(const struct image_shape *shape, uint32_t sides[3]);

/* As in PREFIX-flux-0.npy. It does not look at the shape. */
bool fields_path(const char *prefix, const struct fields_array *array, enum fields_format format,
                 char path[PATH_MAX], struct problem *problem);

/* Appends the head. False if the buffer has failed. */
bool fields_write_head(struct buffer *out, const struct fields_array *array,
                       enum fields_format format);

/* Sets the shape from the head of an .npy file that we wrote for this quantity. */
bool fields_read_head(const char head[FIELDS_NPY_HEAD], struct fields_array *array);

#endif
