/* Shapes from untrusted numbers and text, held to the limits. Safe on any thread. */
#ifndef PERCWALK_FORMATS_SHAPE_H
#define PERCWALK_FORMATS_SHAPE_H

#include "base/problem.h"
#include "formats/image.h"

/* The shape with these sides, less any of length 1 that would make more than three. The status is
 * 413 past a limit, and 422 for no voxels or too many axes. */
bool shape_make(const uint64_t *sides, int count, struct image_shape *shape,
                struct problem *problem);

/* Reads up to `most` sides, set apart by commas, spaces or an x, and moves `text` past them.
 * Returns how many, or -1 if there are more. A side too long to count comes out as UINT64_MAX. */
int shape_scan(const char **text, uint64_t *sides, int most);

/* A shape as a user types it. The field to blame is "shape". */
bool shape_parse(const char *text, struct image_shape *shape, struct problem *problem);

struct shape_text {
    char text[80];
};

/* As in "100 x 200 x 300". `shape_format(shape).text` can be an argument. */
struct shape_text shape_format(const struct image_shape *shape);
struct shape_text shape_format_sides(const uint64_t *sides, int count);

#endif
