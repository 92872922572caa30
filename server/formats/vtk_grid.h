/* What VTK's two formats of image data have in common: a grid of points, with arrays on its points
 * or on its cells. Safe on any thread. */
#ifndef PERCWALK_FORMATS_VTK_GRID_H
#define PERCWALK_FORMATS_VTK_GRID_H

#include "formats/header.h"

#define VTK_MAX_ARRAYS 256
#define VTK_NO_IMAGE                                                                               \
    "the VTK file holds %.40s, not image data; convert it with ParaView's Resample To Image"

struct vtk_array {
    char name[IMAGE_DATASET_SIZE], type[24];
    char format[12]; /* in a .vti */
    unsigned components;
    bool on_cells;
    uint64_t offset; /* of its values */
};

struct vtk_grid {
    double points[3], spacing[3]; /* fastest axis first */
    struct vtk_array arrays[VTK_MAX_ARRAYS];
    size_t array_count;
};

/* The voxels along an axis. */
double vtk_side(const struct vtk_grid *grid, bool on_cells, int axis);

bool vtk_add_array(struct vtk_grid *grid, const struct vtk_array *array, struct problem *problem);

/* Chooses as datasets_choose does, and gives the header all that is known of it but its type. */
const struct vtk_array *vtk_choose_array(const struct vtk_grid *grid, struct header *header,
                                         struct reader *reader, struct problem *problem);

#endif
