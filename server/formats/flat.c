/* Reads pixels that lie end to end, in either order, through a buffer of fixed size.
 * Safe on any thread. */
#include "formats/flat.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "formats/shape.h"

/* The buffer is a tile of LINES lines. A line is one cache line longer than a power of two, so that
 * the lines do not compete for a single set of the cache as a column is read down them. */
enum { LINES = 256, LINE_BYTES = 4096 + 64, BUFFER_BYTES = LINES * LINE_BYTES };

static size_t pixel_size(const struct flat *flat) {
    return flat->samples * flat->type.bits / 8;
}

static size_t at_most(uint64_t count, size_t most) {
    return count < most ? (size_t)count : most;
}

uint64_t flat_size(const struct flat *flat) {
    return image_voxels(&flat->shape) * pixel_size(flat);
}

bool flat_check_size(const struct flat *flat, uint64_t size, struct problem *problem) {
    if (size == flat_size(flat))
        return true;
    return problem_set(problem, 422, NULL,
                       "the image file is %s, or its shape or type is wrong: %s voxels of %s take "
                       "%" PRIu64 " bytes, but it has %" PRIu64,
                       size < flat_size(flat) ? "truncated" : "too long",
                       shape_format(&flat->shape).text, sample_type_name(flat->type).text,
                       flat_size(flat), size);
}

struct input *flat_inflate(struct input *stored, const struct flat *flat) {
    (void)flat;
    return input_inflate(stored);
}

struct input *flat_bzip2(struct input *stored, const struct flat *flat) {
    (void)flat;
    return input_bzip2(stored);
}

struct input *flat_unzip(struct input *stored, const struct flat *flat) {
    (void)flat;
    return input_unzip(stored);
}

struct input *flat_text(struct input *stored, const struct flat *flat) {
    return input_numbers(stored, flat->type.bits);
}

bool flat_adopt(struct reader *reader, const struct flat *flat, size_t size,
                struct problem *problem) {
    struct flat *copy = reader->state = malloc(size);
    if (!copy)
        return problem_no_memory(problem);
    memcpy(copy, flat, size);
    reader->form = (struct reader_form){.shape = flat->shape, .type = flat->type};
    if (flat->decode == flat_text) {
        bool narrow = flat->type.kind == SAMPLE_FLOAT && flat->type.bits == 32;
        copy->type = (struct sample_type){SAMPLE_FLOAT, narrow ? 32 : 64, SAMPLE_HOST_BIG_ENDIAN};
    }
    return true;
}

/* What is decoded must end with the last pixel. Reaching that end also tests a checksum. */
static bool check_end(const struct flat *flat, struct input *input) {
    if (input_waiting(input) == 0)
        return !input_failed(input);
    return problem_set(input->problem, 422, NULL,
                       "the image file is too long, or its shape or type is wrong: it holds more "
                       "than its %s voxels",
                       shape_format(&flat->shape).text);
}

static bool read_decoded(const struct flat *flat, struct input *input, uint8_t *buffer,
                         struct stream *stream, struct problem *problem) {
    uint64_t voxels = image_voxels(&flat->shape);
    size_t size = pixel_size(flat);
    struct stream_pixels pixels = {
        .type = flat->type, .samples = flat->samples, .planes = {buffer}, .pitch = flat->samples};
    if (flat->skip > IMAGE_MAX_UNPACKED)
        return input_cut_short(input);
    if (!input_read(input, NULL, flat->skip))
        return false;
    for (uint64_t first = 0; first < voxels; first += pixels.count) {
        if (stream->origin + first >= stream->end)
            return true;
        pixels.count = at_most(voxels - first, BUFFER_BYTES / size);
        if (!input_read(input, buffer, pixels.count * size) ||
            !stream_put(stream, first, &pixels, problem))
            return false;
    }
    return check_end(flat, input);
}

static bool read_encoded(const struct flat *flat, const struct reader *reader, uint8_t *buffer,
                         struct stream *stream, struct problem *problem) {
    struct input *input = flat->decode(
        input_file(reader, flat->offset, flat->end ? flat->end : UINT64_MAX, problem), flat);
    bool ok = input && read_decoded(flat, input, buffer, stream, problem);
    input_free(input);
    return ok;
}

static bool read_in_order(const struct flat *flat, const struct reader *reader, uint8_t *buffer,
                          struct stream *stream, struct problem *problem) {
    uint64_t voxels = image_voxels(&flat->shape);
    size_t size = pixel_size(flat);
    struct stream_pixels pixels = {
        .type = flat->type, .samples = flat->samples, .planes = {buffer}, .pitch = flat->samples};
    for (uint64_t first = 0; first < voxels; first += pixels.count) {
        pixels.count = at_most(voxels - first, BUFFER_BYTES / size);
        if (stream_wants(stream, first, pixels.count) &&
            !(reader_fetch(reader, flat->offset + first * size, buffer, pixels.count * size,
                           problem) &&
              stream_put(stream, first, &pixels, problem)))
            return false;
    }
    return true;
}

/* In Fortran order the file is a matrix with a line for each index along the last axis, and a
 * column for each row of the image. This passes on one tile of it, column by column. */
static bool read_tile(const struct flat *flat, const struct reader *reader, uint64_t first_line,
                      uint64_t first_column, uint8_t *buffer, struct stream *stream,
                      struct problem *problem) {
    size_t size = pixel_size(flat);
    uint64_t pages = flat->shape.sides[0];
    uint64_t all_lines = flat->shape.sides[flat->shape.dimension - 1];
    uint64_t all_columns = image_voxels(&flat->shape) / all_lines;
    size_t lines = at_most(all_lines - first_line, LINES);
    size_t columns = at_most(all_columns - first_column, LINE_BYTES / size);

    for (size_t line = 0; line < lines; line++) {
        uint64_t offset = flat->offset + ((first_line + line) * all_columns + first_column) * size;
        if (!reader_fetch(reader, offset, buffer + line * LINE_BYTES, columns * size, problem))
            return false;
    }
    struct stream_pixels pixels = {
        .type = flat->type, .samples = 1, .pitch = LINE_BYTES / size, .count = lines};
    for (size_t i = 0; i < columns; i++) {
        uint64_t column = first_column + i;
        uint64_t row = column % pages * (all_columns / pages) + column / pages;
        pixels.planes[0] = buffer + i * size;
        if (!stream_put(stream, row * all_lines + first_line, &pixels, problem))
            return false;
    }
    return true;
}

static bool read_transposed(const struct flat *flat, const struct reader *reader, uint8_t *buffer,
                            struct stream *stream, struct problem *problem) {
    uint64_t lines = flat->shape.sides[flat->shape.dimension - 1];
    uint64_t columns = image_voxels(&flat->shape) / lines;
    for (uint64_t line = 0; line < lines; line += LINES)
        for (uint64_t column = 0; column < columns; column += LINE_BYTES / pixel_size(flat))
            if (!read_tile(flat, reader, line, column, buffer, stream, problem))
                return false;
    return true;
}

bool flat_read(const struct flat *flat, const struct reader *reader, struct stream *stream,
               struct problem *problem) {
    uint8_t *buffer = malloc(BUFFER_BYTES);
    if (!buffer)
        return problem_no_memory(problem);
    bool ok = flat->decode ? read_encoded(flat, reader, buffer, stream, problem)
              : flat->fortran_order && flat->shape.dimension > 1
                  ? read_transposed(flat, reader, buffer, stream, problem)
                  : read_in_order(flat, reader, buffer, stream, problem);
    free(buffer);
    return ok;
}

bool flat_read_adopted(struct reader *reader, struct stream *stream, struct problem *problem) {
    return flat_read(reader->state, reader, stream, problem);
}
