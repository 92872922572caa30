/* From rows of stored pixels to runs of values. Use a stream from one thread at a time. */
#include "formats/stream.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "formats/shape.h"
#include "formats/value.h"

/* Such a file is often a volume that its writer mistook for a colour picture. */
#define THIN_STACK_HINT                                                                            \
    "(tifffile takes a side of 3 or 4 for colour, unless given photometric=\"minisblack\")"

bool stream_may_continue(const struct image_stop *stop, struct problem *problem) {
    if (stop && stop->requested && stop->requested(stop->context))
        return problem_set(problem, 503, NULL, "reading the image was stopped");
    return true;
}

bool stream_wants(const struct stream *stream, uint64_t first, uint64_t count) {
    return stream->origin + first < stream->end && stream->origin + first + count > stream->first;
}

uint32_t stream_find_row(const uint32_t sides[3], uint64_t first, size_t count, uint32_t at[3]) {
    uint64_t row = first / sides[2];
    at[0] = (uint32_t)(row / sides[1]);
    at[1] = (uint32_t)(row % sides[1]);
    at[2] = (uint32_t)(first % sides[2]);
    return count < sides[2] - at[2] ? (uint32_t)count : sides[2] - at[2];
}

/* A voxel's index as NumPy writes it: "[3, 0, 17]". */
static struct shape_text locate(const struct stream *stream, uint64_t voxel) {
    struct shape_text out = {""};
    uint64_t stride = image_voxels(&stream->shape);
    for (int axis = 0; axis < stream->shape.dimension; axis++) {
        size_t used = strlen(out.text);
        stride /= stream->shape.sides[axis];
        snprintf(out.text + used, sizeof out.text - used, "%s%" PRIu64 "%s", axis ? ", " : "[",
                 voxel / stride % stream->shape.sides[axis],
                 axis + 1 == stream->shape.dimension ? "]" : "");
    }
    return out;
}

/* A part of a row that is short enough for the stack. */
struct run {
    const struct stream_pixels *pixels;
    size_t offset, count;
    uint64_t voxel;
};

static bool decode(const struct stream *stream, const struct run *run, unsigned sample,
                   double *values, struct problem *problem) {
    const struct stream_pixels *pixels = run->pixels;
    const uint8_t *own_plane = pixels->planes[sample];
    struct sample_span span = {.data = own_plane ? own_plane : pixels->planes[0],
                               .first = run->offset * pixels->pitch + (own_plane ? 0 : sample),
                               .step = pixels->pitch,
                               .count = run->count};
    size_t sound = sample_decode(pixels->type, span, values);
    return sound == run->count ||
           problem_set(problem, 422, NULL,
                       "voxel %s holds %.9g, which is too large (the limit is 2^53 - 1); mark "
                       "missing voxels with NaN",
                       locate(stream, run->voxel + sound).text, values[sound]);
}

/* `values` come in as the red samples. */
static bool merge_colours(const struct stream *stream, const struct run *run, double *values,
                          struct problem *problem) {
    struct sample_type type = run->pixels->type;
    double green[STREAM_MAX_RUN], blue[STREAM_MAX_RUN];
    if (!decode(stream, run, 1, green, problem) || !decode(stream, run, 2, blue, problem))
        return false;
    for (size_t i = 0; i < run->count; i++) {
        if (green[i] == values[i] && blue[i] == values[i])
            continue;
        if (type.kind != SAMPLE_UNSIGNED || type.bits != 8)
            return problem_set(problem, 422, NULL,
                               "the image is in colour at voxel %s, with channels of %s; save it "
                               "with 8 bits a channel, or with one grey value for each "
                               "phase " THIN_STACK_HINT,
                               locate(stream, run->voxel + i).text, sample_type_name(type).text);
        values[i] = value_of_colour((uint32_t)(values[i] * 65536 + green[i] * 256 + blue[i]));
    }
    return true;
}

/* Dropping an alpha channel that says something would measure another image than the user sees. */
static bool check_opaque(const struct stream *stream, const struct run *run,
                         struct problem *problem) {
    struct sample_type type = run->pixels->type;
    double alpha[STREAM_MAX_RUN];
    if (!decode(stream, run, run->pixels->samples - 1, alpha, problem))
        return false;
    double opaque = type.kind == SAMPLE_FLOAT ? 1 : (double)(UINT64_MAX >> (64 - type.bits));
    for (size_t i = 0; i < run->count; i++)
        if (alpha[i] != opaque)
            return problem_set(problem, 422, NULL,
                               "the image has a second channel or transparency at voxel %s; save "
                               "it with no alpha channel " THIN_STACK_HINT,
                               locate(stream, run->voxel + i).text);
    return true;
}

bool stream_put(struct stream *stream, uint64_t first, const struct stream_pixels *pixels,
                struct problem *problem) {
    if (!stream_may_continue(stream->stop, problem))
        return false;
    for (size_t offset = 0; offset < pixels->count; offset += STREAM_MAX_RUN) {
        size_t left = pixels->count - offset;
        struct run run = {.pixels = pixels,
                          .offset = offset,
                          .count = left < STREAM_MAX_RUN ? left : STREAM_MAX_RUN,
                          .voxel = stream->origin + first + offset};
        if (!stream_wants(stream, first + offset, run.count))
            continue;
        double values[STREAM_MAX_RUN];
        if (!decode(stream, &run, 0, values, problem) ||
            (pixels->samples >= 3 && !merge_colours(stream, &run, values, problem)) ||
            (pixels->samples % 2 == 0 && !check_opaque(stream, &run, problem)) ||
            !stream->take(stream->context, run.voxel, values, run.count, problem))
            return false;
    }
    return true;
}

bool stream_wants_box(const struct stream *stream, const struct image_shape *shape,
                      const struct stream_box *box) {
    uint64_t page = image_voxels(shape) / shape->sides[0];
    return stream_wants(stream, box->start[0] * page, box->count[0] * page);
}

bool stream_put_box(struct stream *stream, const struct image_shape *shape,
                    const struct stream_box *box, struct problem *problem) {
    int last = shape->dimension - 1;
    struct stream_pixels pixels = {
        .type = box->type, .samples = 1, .pitch = box->stride[last], .count = box->count[last]};
    uint64_t rows = 1;
    for (int axis = 0; axis < last; axis++)
        rows *= box->count[axis];
    /* Rows go in the order in which they lie in memory. */
    int inner = last == 2 && box->stride[1] <= box->stride[0];
    for (uint64_t row = 0; row < rows; row++) {
        uint64_t first = 0, place = 0;
        for (int axis = 0; axis < last; axis++) {
            uint64_t index = axis == inner ? row % box->count[inner] : row / box->count[inner];
            first = (first + box->start[axis] + index) * shape->sides[axis + 1];
            place += index * box->stride[axis];
        }
        pixels.planes[0] = box->data + place * (box->type.bits / 8);
        if (!stream_put(stream, first + box->start[last], &pixels, problem))
            return false;
    }
    return true;
}
