/* See vtk_grid.h. */
#include "formats/vtk_grid.h"

#include "base/words.h"
#include "formats/datasets.h"

bool vtk_add_array(struct vtk_grid *grid, const struct vtk_array *array, struct problem *problem) {
    if (grid->array_count == VTK_MAX_ARRAYS)
        return problem_set(problem, 422, NULL,
                           "the VTK file holds too many arrays; save the image on its own");
    grid->arrays[grid->array_count++] = *array;
    return true;
}

double vtk_side(const struct vtk_grid *grid, bool on_cells, int axis) {
    return grid->points[axis] - (on_cells && grid->points[axis] > 1);
}

const struct vtk_array *vtk_choose_array(const struct vtk_grid *grid, struct header *header,
                                         struct reader *reader, struct problem *problem) {
    struct datasets list = {0};
    for (size_t i = 0; i < grid->array_count; i++) {
        const struct vtk_array *array = &grid->arrays[i];
        bool is_mask = words_index("vtkGhostType, vtkValidPointMask", array->name) >= 0;
        datasets_add(&list, array->name, NULL, 0, array->components == 1 && !is_mask, i);
    }
    const struct dataset *chosen = datasets_choose(&list, reader, problem);
    const struct vtk_array *array = chosen ? &grid->arrays[chosen->place] : NULL;
    datasets_free(&list);
    if (!array)
        return NULL;
    /* VTK has three axes even for a picture. */
    for (int axis = 0; axis < 3; axis++) {
        if (grid->points[axis] == 1 && (axis < 2 || header->axis_count > 0))
            continue;
        header->sides[header->axis_count] = vtk_side(grid, array->on_cells, axis);
        header->spacing[header->axis_count++] = grid->spacing[axis];
    }
    header->flat.samples = array->components;
    header->flat.offset = array->offset;
    return array;
}
