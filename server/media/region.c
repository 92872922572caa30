/* Holds a crop and a cylinder against an image's shape; see region.h. */
#include "media/region.h"

#include <math.h>

#include "formats/shape.h"

static double resolve(double index, double side, double otherwise) {
    return isnan(index) ? otherwise : index < 0 ? index + side : index;
}

/* NumPy would cut a crop down to the image, and so hide axes that were given in the wrong order. */
static bool place_crop(const struct crop *crop, const struct image_shape *shape,
                       struct region *region, struct problem *problem) {
    if (crop->axis_count != 0 && crop->axis_count != shape->dimension)
        return problem_set(problem, 422, "crop",
                           "crop needs a [start, stop] for each axis of the image, slowest first: "
                           "%d for its shape of %s, not %d",
                           shape->dimension, shape_format(shape).text, crop->axis_count);
    for (int axis = 0; axis < shape->dimension; axis++) {
        double side = shape->sides[axis];
        double start = crop->axis_count ? resolve(crop->ends[axis][0], side, 0) : 0;
        double end = crop->axis_count ? resolve(crop->ends[axis][1], side, side) : side;
        if (start < 0 || end > side || start >= end)
            return problem_set(problem, 422, "crop",
                               "crop %s along axis %d: it runs from %.0f to %.0f, and the image's "
                               "shape is %s",
                               start >= end ? "leaves nothing" : "reaches past the image", axis,
                               start, end, shape_format(shape).text);
        int padded = 3 - shape->dimension + axis;
        region->whole[padded] = shape->sides[axis];
        region->start[padded] = (uint32_t)start;
        region->end[padded] = (uint32_t)end;
        region->shape.sides[axis] = (uint32_t)(end - start);
    }
    return true;
}

/* The first or second of the axes across the cylinder. */
static int across(const struct cylinder *cylinder, int which) {
    return which < cylinder->axis ? which : which + 1;
}

static bool place_cylinder(const struct image_shape *shape, const double spacing[3],
                           struct region *region, struct problem *problem) {
    struct cylinder *cylinder = &region->cylinder;
    if (shape->dimension != 3)
        return problem_set(problem, 422, "cylinder",
                           "cylinder needs an image with three axes, and this one is %s",
                           shape_format(shape).text);
    double shorter = fmin(spacing[across(cylinder, 0)], spacing[across(cylinder, 1)]);
    double widest = INFINITY;
    for (int i = 0; i < 2; i++) {
        double side = shape->sides[across(cylinder, i)];
        double *centre = &cylinder->centre[i];
        *centre = isnan(*centre) ? (side - 1) / 2 : *centre;
        if (*centre < 0 || *centre > side - 1)
            return problem_set(problem, 422, "cylinder",
                               "the cylinder's centre must lie in the image: along axis %d, from 0 "
                               "to %.0f, counted in voxels",
                               across(cylinder, i), side - 1);
        region->stretch[i] = spacing[across(cylinder, i)] / shorter;
        widest = fmin(widest, region->stretch[i] * fmin(*centre + 0.5, side - 0.5 - *centre));
    }
    cylinder->radius = isnan(cylinder->radius) ? widest : cylinder->radius;
    return true;
}

bool region_make(const struct crop *crop, const struct cylinder *cylinder,
                 const struct image_shape *shape, const double spacing[3], struct region *region,
                 struct problem *problem) {
    *region = (struct region){.shape.dimension = shape->dimension,
                              .whole = {1, 1, 1},
                              .end = {1, 1, 1},
                              .cylinder = *cylinder};
    return place_crop(crop, shape, region, problem) &&
           (!cylinder->is_given || place_cylinder(shape, spacing, region, problem));
}

bool region_is_beyond(const struct region *region, const uint32_t at[3]) {
    const struct cylinder *cylinder = &region->cylinder;
    double y = (at[across(cylinder, 0)] - cylinder->centre[0]) * region->stretch[0];
    double x = (at[across(cylinder, 1)] - cylinder->centre[1]) * region->stretch[1];
    return x * x + y * y > cylinder->radius * cylinder->radius;
}
