/* Windows bitmaps without compression. Values are palette indices or colours, and the top row comes
 * first, whichever way up the file is. Safe on any thread. */
#include <stdlib.h>

#include "formats/calibration.h"
#include "formats/reader.h"
#include "formats/shape.h"

/* Places in the file, whose header is Windows 3's or a longer one. */
enum {
    PIXELS_AT = 10,
    INFO = 14,
    WIDTH = 18,
    HEIGHT = 22,
    BITS = 28,
    COMPRESSION = 30,
    DENSITY = 38,
    COLOURS = 46,
    MASKS = 54,
    HEADER_END = 70
};
enum { UNCOMPRESSED = 0, BIT_FIELDS = 3, SHORTEST_INFO = 40, INFO_WITH_ALPHA = 56 };

struct bitmap {
    uint64_t offset, row_size;
    unsigned bits, samples;
    bool bottom_up;
};

static uint32_t word_at(const uint8_t *header, int place) {
    const uint8_t *bytes = header + place;
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static bool read_layout(const uint8_t *header, struct bitmap *bitmap, struct problem *problem) {
    uint32_t compression = word_at(header, COMPRESSION);
    unsigned bits = bitmap->bits = word_at(header, BITS) & 0xffff;
    bool usual_fields = compression == BIT_FIELDS && bits == 32 &&
                        word_at(header, MASKS) == 0xff0000 &&
                        word_at(header, MASKS + 4) == 0xff00 && word_at(header, MASKS + 8) == 0xff;
    bool has_alpha =
        usual_fields && word_at(header, INFO) >= INFO_WITH_ALPHA && word_at(header, MASKS + 12);
    bitmap->samples = bits <= 8 ? 1 : has_alpha ? 4 : 3;
    bitmap->offset = word_at(header, PIXELS_AT);
    bitmap->row_size = ((uint64_t)word_at(header, WIDTH) * bits + 31) / 32 * 4;
    return (word_at(header, INFO) >= SHORTEST_INFO &&
            (compression == UNCOMPRESSED || usual_fields) &&
            (bits == 1 || bits == 4 || bits == 8 || bits == 24 || bits == 32)) ||
           problem_set(problem, 422, NULL,
                       "the BMP file is damaged, compressed or of a rare kind; save it as PNG");
}

static bool read_palette(struct reader *reader, const uint8_t *header, unsigned bits,
                         struct problem *problem) {
    uint8_t colours[256][4];
    uint32_t count = word_at(header, COLOURS);
    count = count == 0 || count > 1U << bits ? 1U << bits : count;
    if (!reader_fetch(reader, (uint64_t)INFO + word_at(header, INFO), colours, 4 * count, problem))
        return false;
    reader_set_palette(reader, colours[0], count, 4, true);
    return true;
}

static bool open_bmp(struct reader *reader, struct problem *problem) {
    uint8_t header[HEADER_END] = {0};
    struct bitmap *bitmap = reader->state = calloc(1, sizeof *bitmap);
    if (!bitmap)
        return problem_no_memory(problem);
    size_t size = reader->bytes < HEADER_END ? MASKS : HEADER_END;
    if (!reader_fetch(reader, 0, header, size, problem) || !read_layout(header, bitmap, problem))
        return false;
    int64_t height = (int32_t)word_at(header, HEIGHT);
    uint64_t sides[] = {(uint64_t)llabs(height), word_at(header, WIDTH)};
    bitmap->bottom_up = height > 0;
    reader->form.type =
        (struct sample_type){SAMPLE_UNSIGNED, bitmap->bits < 8 ? bitmap->bits : 8, false};
    if (!shape_make(sides, 2, &reader->form.shape, problem))
        return false;
    calibration_set_density(reader, word_at(header, DENSITY), word_at(header, DENSITY + 4), 1);
    return bitmap->bits > 8 || read_palette(reader, header, bitmap->bits, problem);
}

static bool read_bmp(struct reader *reader, struct stream *stream, struct problem *problem) {
    const struct bitmap *bitmap = reader->state;
    const uint32_t *sides = reader->form.shape.sides;
    uint8_t *row = reader_allocate_block(bitmap->row_size, problem);
    if (!row)
        return false;
    struct stream_pixels pixels = {
        .type = reader->form.type, .samples = 1, .planes = {row}, .pitch = 1, .count = sides[1]};
    if (bitmap->samples > 1)
        pixels = (struct stream_pixels){reader->form.type,
                                        bitmap->samples,
                                        {row + 2, row + 1, row, row + 3},
                                        bitmap->bits / 8,
                                        sides[1]};
    bool ok = true;
    for (uint64_t i = 0; ok && i < sides[0]; i++)
        ok = reader_fetch(reader, bitmap->offset + i * bitmap->row_size, row,
                          (size_t)bitmap->row_size, problem) &&
             stream_put(stream, (bitmap->bottom_up ? sides[0] - 1 - i : i) * sides[1], &pixels,
                        problem);
    free(row);
    return ok;
}

const struct reader_format bmp_format = {"bmp", open_bmp, read_bmp, free};
