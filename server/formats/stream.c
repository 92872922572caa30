/* From rows of stored pixels to runs of values. Use a stream from one thread at a time. */
#include "formats/stream.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "formats/shape.h"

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
                   int64_t *values, struct problem *problem) {
    const struct stream_pixels *pixels = run->pixels;
    const uint8_t *own_plane = pixels->planes[sample];
    struct sample_span span = {.data = own_plane ? own_plane : pixels->planes[0],
                               .first = run->offset * pixels->pitch + (own_plane ? 0 : sample),
                               .step = pixels->pitch,
                               .count = run->count};
    double misfit = 0;
    size_t sound = sample_decode(pixels->type, span, values, &misfit);
    if (sound == run->count)
        return true;
    bool whole = isfinite(misfit) && misfit == floor(misfit);
    return problem_set(problem, 422, NULL, "voxel %s holds %.9g, which is %s",
                       locate(stream, run->voxel + sound).text, misfit,
                       whole ? "too large for a label (the limit is 2^53 - 1)"
                             : "not a whole number; segment the image into labels first");
}

static bool check_grey(const struct stream *stream, const struct run *run, const int64_t *red,
                       struct problem *problem) {
    int64_t other[STREAM_MAX_RUN];
    for (unsigned sample = 1; sample < 3; sample++) {
        if (!decode(stream, run, sample, other, problem))
            return false;
        for (size_t i = 0; i < run->count; i++)
            if (other[i] != red[i])
                return problem_set(
                    problem, 422, NULL,
                    "the image is in colour: red, green and blue differ at voxel "
                    "%s; save one grey or palette value for each phase " THIN_STACK_HINT,
                    locate(stream, run->voxel + i).text);
    }
    return true;
}

/* Dropping an alpha channel that says something would measure another image than the user sees. */
static bool check_opaque(const struct stream *stream, const struct run *run,
                         struct problem *problem) {
    struct sample_type type = run->pixels->type;
    int64_t alpha[STREAM_MAX_RUN];
    if (!decode(stream, run, run->pixels->samples - 1, alpha, problem))
        return false;
    int64_t opaque = type.kind == SAMPLE_FLOAT ? 1 : (int64_t)(UINT64_MAX >> (64 - type.bits));
    for (size_t i = 0; i < run->count; i++)
        if (alpha[i] != opaque)
            return problem_set(
                problem, 422, NULL,
                "the image has a second channel or transparency at voxel %s; save "
                "one grey value for each phase, with no alpha or colour channels " THIN_STACK_HINT,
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
        int64_t values[STREAM_MAX_RUN];
        if (!decode(stream, &run, 0, values, problem) ||
            (pixels->samples >= 3 && !check_grey(stream, &run, values, problem)) ||
            (pixels->samples % 2 == 0 && !check_opaque(stream, &run, problem)) ||
            !stream->take(stream->context, run.voxel, values, run.count, problem))
            return false;
    }
    return true;
}
