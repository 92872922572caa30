/* Picks the voxels of one plane out of an image's stream. Safe on any thread. */
#include "media/slice.h"

#include <stdlib.h>

#include "formats/reader.h"

struct cutter {
    struct slice *slice;
    uint32_t sides[3]; /* with leading sides of 1, if the image has fewer */
};

/* Keeps what is wanted of `count` voxels of one row, the first of them at `at`. */
static void cut_row(const struct slice *slice, const uint32_t at[3], const double *values,
                    uint32_t count) {
    uint32_t step = slice->step, row = at[slice->axis == 0 ? 1 : 0];
    if (row % step)
        return;
    double *kept = slice->values + (size_t)(row / step) * slice->columns;
    if (slice->axis == 2) {
        if (at[1] % step == 0 && slice->index >= at[2] && slice->index - at[2] < count)
            kept[at[1] / step] = values[slice->index - at[2]];
    } else if (at[slice->axis] == slice->index) {
        for (uint32_t i = (step - at[2] % step) % step; i < count; i += step)
            kept[(at[2] + i) / step] = values[i];
    }
}

static bool cut_run(void *context, uint64_t first, const double *values, size_t count,
                    struct problem *problem) {
    const struct cutter *cutter = context;
    (void)problem;
    for (size_t done = 0; done < count;) {
        uint32_t at[3];
        uint32_t length = stream_find_row(cutter->sides, first + done, count - done, at);
        cut_row(cutter->slice, at, values + done, length);
        done += length;
    }
    return true;
}

static bool cut(struct reader *reader, struct slice *slice, struct problem *problem) {
    const struct image_shape *shape = &reader->form.shape;
    struct cutter cutter = {slice, {1, 1, 1}};
    for (int axis = 0; axis < shape->dimension; axis++)
        cutter.sides[3 - shape->dimension + axis] = shape->sides[axis];
    if (slice->axis < 0 || slice->axis > (shape->dimension == 3 ? 2 : 0))
        return problem_set(problem, 422, "axis", "axis must be %s for an image with %d axes",
                           shape->dimension == 3 ? "0, 1 or 2" : "0", shape->dimension);
    if (slice->index >= cutter.sides[slice->axis])
        return problem_set(problem, 422, "index", "index must be from 0 to %u along axis %d",
                           cutter.sides[slice->axis] - 1, slice->axis);

    slice->shape[0] = cutter.sides[slice->axis == 0 ? 1 : 0];
    slice->shape[1] = cutter.sides[slice->axis == 2 ? 1 : 2];
    uint32_t longer = slice->shape[0] > slice->shape[1] ? slice->shape[0] : slice->shape[1];
    slice->step = (longer - 1) / slice->size + 1;
    slice->rows = (slice->shape[0] - 1) / slice->step + 1;
    slice->columns = (slice->shape[1] - 1) / slice->step + 1;
    slice->values = calloc((size_t)slice->rows * slice->columns, sizeof *slice->values);
    if (!slice->values)
        return problem_no_memory(problem);

    struct stream stream = {
        .take = cut_run, .context = &cutter, .stop = reader->stop, .end = UINT64_MAX};
    if (slice->axis == 0) {
        uint64_t page = (uint64_t)slice->shape[0] * slice->shape[1];
        stream.first = slice->index * page;
        stream.end = stream.first + page;
    }
    return reader_read(reader, &stream, problem);
}

bool slice_cut(const struct image_source *source, const struct image_stop *stop,
               struct slice *slice, struct problem *problem) {
    slice->values = NULL;
    struct reader reader = {.source = *source, .stop = stop};
    bool ok = reader_open(&reader, problem) && cut(&reader, slice, problem);
    reader_close(&reader);
    return ok;
}
