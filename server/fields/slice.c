/* Reads one plane out of a field's file; see slice.h. */
#include "fields/slice.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

/* A stretch of the file, so that voxels which lie close together take one read. */
struct window {
    int descriptor;
    uint64_t first, end; /* counted in floats */
    size_t reach;        /* how many to read at once */
    float values[4096];
};

static const float *look(struct window *window, uint64_t first, size_t count) {
    if (first < window->first || first + count > window->end) {
        errno = EIO; /* should the file turn out short */
        ssize_t bytes = pread(window->descriptor, window->values, window->reach * sizeof(float),
                              (off_t)(FIELDS_NPY_HEAD + first * sizeof(float)));
        if (bytes < (ssize_t)(count * sizeof(float)))
            return NULL;
        window->first = first;
        window->end = first + (uint64_t)bytes / sizeof(float);
    }
    return &window->values[first - window->first];
}

static double pick(const float *values, size_t count, int component) {
    if (component != FIELDS_MAGNITUDE)
        return values[component];
    double square = 0;
    for (size_t i = 0; i < count; i++)
        square += (double)values[i] * values[i];
    return sqrt(square);
}

bool fields_cut(int descriptor, const struct fields_array *array, int component,
                struct slice *slice, struct problem *problem) {
    uint32_t sides[3];
    fields_pad_sides(&array->shape, sides);
    int down = slice->axis == 0 ? 1 : 0, along = slice->axis == 2 ? 1 : 2;
    slice->shape[0] = sides[down];
    slice->shape[1] = sides[along];
    slice->step = ((sides[down] > sides[along] ? sides[down] : sides[along]) - 1) / slice->size + 1;
    slice->rows = (sides[down] - 1) / slice->step + 1;
    slice->columns = (sides[along] - 1) / slice->step + 1;
    slice->values = calloc((size_t)slice->rows * slice->columns, sizeof *slice->values);
    if (!slice->values)
        return problem_no_memory(problem);

    size_t count = (size_t)fields_components(array);
    const uint64_t strides[3] = {count * sides[1] * sides[2], count * sides[2], count};
    struct window window = {.descriptor = descriptor};
    window.reach = along == 2 ? sizeof window.values / sizeof(float) : count;
    double *kept = slice->values;
    for (uint64_t row = 0; row < sides[down]; row += slice->step) {
        uint64_t first = slice->index * strides[slice->axis] + row * strides[down];
        for (uint64_t column = 0; column < sides[along]; column += slice->step) {
            const float *values = look(&window, first + column * strides[along], count);
            if (!values)
                return problem_from_errno(problem, errno, "cannot read the field");
            *kept++ = pick(values, count, component);
        }
    }
    return true;
}
