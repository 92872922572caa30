/* Reads pixels that lie end to end, in either order, through a buffer of fixed size.
 * Safe on any thread. */
#include "formats/flat.h"

#include <inttypes.h>
#include <stdlib.h>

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
    bool ok = flat->fortran_order && flat->shape.dimension > 1
                  ? read_transposed(flat, reader, buffer, stream, problem)
                  : read_in_order(flat, reader, buffer, stream, problem);
    free(buffer);
    return ok;
}
