/* One page of a TIFF, in strips or tiles, each called a block here. Values are the stored ones:
 * min-is-white is not inverted, and a palette is not applied. Use from one thread at a time. */
#include "formats/tiff_page.h"

#include <inttypes.h>
#include <stdlib.h>

#include "formats/shape.h"

bool tiff_page_broken(const struct tiff_file *file, uint64_t number, struct problem *problem) {
    return problem_set(problem, 422, NULL,
                       "the TIFF file is truncated or damaged at page %" PRIu64 ": %s", number,
                       file->complaint[0] ? file->complaint : "its data are missing");
}

const char *tiff_page_description(const struct tiff_file *file) {
    const char *text = NULL;
    return TIFFGetField(file->tiff, TIFFTAG_IMAGEDESCRIPTION, &text) && text ? text : "";
}

static uint16_t short_tag(TIFF *tiff, uint32_t tag, uint16_t fallback) {
    uint16_t value;
    return TIFFGetField(tiff, tag, &value) ? value : fallback;
}

static uint32_t long_tag(TIFF *tiff, uint32_t tag, uint32_t fallback) {
    uint32_t value;
    return TIFFGetField(tiff, tag, &value) ? value : fallback;
}

static bool describe_type(TIFF *tiff, struct sample_type *type, struct problem *problem) {
    unsigned format = short_tag(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
    *type = (struct sample_type){.kind = format == SAMPLEFORMAT_INT      ? SAMPLE_SIGNED
                                         : format == SAMPLEFORMAT_IEEEFP ? SAMPLE_FLOAT
                                                                         : SAMPLE_UNSIGNED,
                                 .bits = short_tag(tiff, TIFFTAG_BITSPERSAMPLE, 1),
                                 .big_endian = SAMPLE_HOST_BIG_ENDIAN}; /* libtiff swaps bytes */
    if (format > SAMPLEFORMAT_VOID || !sample_type_supported(*type))
        return problem_set(problem, 422, NULL,
                           "the TIFF holds %s%u-bit samples; save it with 1, 8, 16 or 32 bits",
                           format > SAMPLEFORMAT_VOID ? "complex " : "", type->bits);
    return true;
}

static bool describe_colour(TIFF *tiff, struct tiff_page *page, struct problem *problem) {
    unsigned photometric = short_tag(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    page->samples = short_tag(tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
    page->planar = short_tag(tiff, TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE;
    uint16_t extra_count = 0, *extras = NULL;
    TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &extra_count, &extras);
    page->is_grey = photometric <= PHOTOMETRIC_MINISBLACK &&
                    (extra_count == 0 || extras[0] == EXTRASAMPLE_UNSPECIFIED);
    bool may_be_stack = page->planar && page->is_grey;
    if (photometric > PHOTOMETRIC_MASK || page->samples < 1 ||
        (page->samples > STREAM_MAX_SAMPLES && !may_be_stack))
        return problem_set(problem, 422, NULL,
                           "the TIFF is in colour (%u channels, photometric interpretation %u); "
                           "save one grey or palette value for each phase",
                           page->samples, photometric);
    uint16_t *map[3];
    if (photometric == PHOTOMETRIC_PALETTE && page->form.type.bits <= 16 &&
        TIFFGetField(tiff, TIFFTAG_COLORMAP, &map[0], &map[1], &map[2]))
        for (int i = 0; i < 3; i++)
            page->form.palette = reader_digest_palette(page->form.palette, map[i],
                                                       sizeof **map << page->form.type.bits);
    return true;
}

bool tiff_page_describe(const struct tiff_file *file, uint64_t number, struct tiff_page *page,
                        struct problem *problem) {
    TIFF *tiff = file->tiff;
    *page = (struct tiff_page){.number = number};
    uint16_t compression = short_tag(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
    if (!TIFFIsCODECConfigured(compression))
        return problem_set(problem, 422, NULL,
                           "the TIFF uses compression %u, which libtiff cannot decode; save it "
                           "with Deflate, LZW or none",
                           compression);
    if (long_tag(tiff, TIFFTAG_IMAGEDEPTH, 1) != 1 || long_tag(tiff, TIFFTAG_TILEDEPTH, 1) != 1)
        return problem_set(problem, 422, NULL,
                           "the TIFF holds a volume in one page (ImageDepth); save it as a page "
                           "for each slice, or as .npy");
    uint64_t sides[] = {long_tag(tiff, TIFFTAG_IMAGELENGTH, 0),
                        long_tag(tiff, TIFFTAG_IMAGEWIDTH, 0)};
    return shape_make(sides, 2, &page->form.shape, problem) &&
           describe_type(tiff, &page->form.type, problem) && describe_colour(tiff, page, problem);
}

/* The grid of a page's blocks, and room for one of them in each plane. */
struct blocks {
    bool tiled;
    uint32_t rows, columns;
    size_t row_size, size;
    unsigned planes;
    uint8_t *data;
};

static bool allocate_blocks(const struct tiff_file *file, const struct tiff_page *page,
                            struct blocks *blocks, struct problem *problem) {
    TIFF *tiff = file->tiff;
    const uint32_t *sides = page->form.shape.sides;
    bool tiled = TIFFIsTiled(tiff);
    uint32_t strip_rows = long_tag(tiff, TIFFTAG_ROWSPERSTRIP, sides[0]);
    strip_rows = strip_rows < sides[0] ? strip_rows : sides[0];
    *blocks = (struct blocks){.tiled = tiled,
                              .rows = tiled ? long_tag(tiff, TIFFTAG_TILELENGTH, 0) : strip_rows,
                              .columns = tiled ? long_tag(tiff, TIFFTAG_TILEWIDTH, 0) : sides[1],
                              .planes = page->planar ? page->samples : 1};
    if (!blocks->rows || !blocks->columns || blocks->rows > 2 * IMAGE_MAX_SIDE ||
        blocks->columns > 2 * IMAGE_MAX_SIDE)
        return tiff_page_broken(file, page->number, problem);
    /* Our own arithmetic sizes the buffer, so that rows stay inside it whatever the tags say. */
    size_t pixel_bits = page->samples / blocks->planes * page->form.type.bits;
    blocks->row_size = (blocks->columns * pixel_bits + 7) / 8;
    blocks->size = blocks->row_size * blocks->rows;
    blocks->data = reader_allocate_block((uint64_t)blocks->size * blocks->planes, problem);
    return blocks->data;
}

/* Decodes the first `rows` rows of the block whose corner is at (row, column). */
static bool decode_block(struct tiff_file *file, const struct tiff_page *page,
                         const struct blocks *blocks, uint32_t row, uint32_t column,
                         uint32_t rows) {
    TIFF *tiff = file->tiff;
    file->complaint[0] = '\0';
    for (unsigned plane = 0; plane < blocks->planes; plane++) {
        uint8_t *data = blocks->data + plane * blocks->size;
        uint16_t sample = (uint16_t)(page->plane + plane);
        uint32_t index = blocks->tiled ? TIFFComputeTile(tiff, column, row, 0, sample)
                                       : TIFFComputeStrip(tiff, row, sample);
        uint64_t offset = TIFFGetStrileOffset(tiff, index);
        if (offset == 0 || offset >= file->bytes || TIFFGetStrileByteCount(tiff, index) == 0)
            return false;
        tmsize_t size = blocks->tiled
                            ? TIFFReadEncodedTile(tiff, index, data, (tmsize_t)blocks->size)
                            : TIFFReadEncodedStrip(tiff, index, data, (tmsize_t)blocks->size);
        /* Some decoders complain of bad data, make up the rest and report success. */
        if (size < (tmsize_t)(rows * blocks->row_size) || file->complaint[0])
            return false;
    }
    return true;
}

static bool read_block(struct tiff_file *file, const struct tiff_page *page,
                       const struct blocks *blocks, uint32_t row, uint32_t column,
                       struct stream *stream, struct problem *problem) {
    const uint32_t *sides = page->form.shape.sides;
    uint32_t rows = sides[0] - row < blocks->rows ? sides[0] - row : blocks->rows;
    if (!decode_block(file, page, blocks, row, column, rows))
        return tiff_page_broken(file, page->number, problem);

    struct stream_pixels pixels = {.type = page->form.type,
                                   .samples = page->samples,
                                   .pitch = page->samples / blocks->planes,
                                   .count = sides[1] - column < blocks->columns ? sides[1] - column
                                                                                : blocks->columns};
    for (uint32_t i = 0; i < rows; i++) {
        for (unsigned plane = 0; plane < blocks->planes; plane++)
            pixels.planes[plane] = blocks->data + plane * blocks->size + i * blocks->row_size;
        uint64_t first = (page->number * sides[0] + row + i) * sides[1] + column;
        if (!stream_put(stream, first, &pixels, problem))
            return false;
    }
    return true;
}

bool tiff_page_read(struct tiff_file *file, const struct tiff_page *page, struct stream *stream,
                    struct problem *problem) {
    const uint32_t *sides = page->form.shape.sides;
    struct blocks blocks;
    bool ok = allocate_blocks(file, page, &blocks, problem);
    for (uint32_t row = 0; ok && row < sides[0]; row += blocks.rows)
        for (uint32_t column = 0; ok && column < sides[1]; column += blocks.columns)
            ok = read_block(file, page, &blocks, row, column, stream, problem);
    free(blocks.data);
    return ok;
}
