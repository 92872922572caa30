/* The part of an image that a job measures: its `crop` and its `cylinder`.
 *
 * Both count in the voxels of the whole image, so a cylinder stays where it is under any crop.
 * These are plain values, safe on any thread.
 */
#ifndef PERCWALK_MEDIA_REGION_H
#define PERCWALK_MEDIA_REGION_H

#include <stddef.h>

#include "base/problem.h"
#include "formats/image.h"

/* A start and a stop for each axis, as in NumPy: negative from the end, and NaN for left out. */
struct crop {
    int axis_count; /* 0 for the whole image */
    double ends[3][2];
};

struct cylinder {
    bool is_given;
    int axis;
    double radius;    /* in the shorter of a voxel's two sides across the axis; NaN for default */
    double centre[2]; /* as indices along the other two axes; NaN for the middle */
};

/* A crop and a cylinder as they fall on an image. */
struct region {
    struct image_shape shape;  /* what the crop leaves */
    uint32_t whole[3];         /* the image's sides, and... */
    uint32_t start[3], end[3]; /* ...the crop's ends, behind sides of 1 if it has under three */
    struct cylinder cylinder;  /* with its defaults filled in */
    double stretch[2];         /* a voxel's sides across the cylinder, over the shorter */
};

/* `spacing` is a voxel's sides. It fails with 422 and the field that does not suit the shape. */
bool region_make(const struct crop *crop, const struct cylinder *cylinder,
                 const struct image_shape *shape, const double spacing[3], struct region *region,
                 struct problem *problem);

/* Whether the centre of the voxel at these indices lies beyond the cylinder, which is given. */
bool region_is_beyond(const struct region *region, const uint32_t at[3]);

#endif
