/* A plane of a stored field, thinned out as an image's slice is. Cutting one blocks; it is safe on
 * any thread. */
#ifndef PERCWALK_FIELDS_SLICE_H
#define PERCWALK_FIELDS_SLICE_H

#include "fields/array.h"
#include "media/slice.h"

enum { FIELDS_MAGNITUDE = -1 };

/* `descriptor` is from fields_open, and the slice's axis and index must lie within the image.
 * `component` is one of the field's, or FIELDS_MAGNITUDE. */
bool fields_cut(int descriptor, const struct fields_array *array, int component,
                struct slice *slice, struct problem *problem);

#endif
