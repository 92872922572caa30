/* PNG through libpng, with none of its conversions: values are the stored grey levels or palette
 * indices. Rows are streamed, unless the picture is interlaced. Use from one thread at a time. */
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "formats/calibration.h"
#include "formats/reader.h"
#include "formats/shape.h"

struct picture {
    const struct reader *reader;
    png_structp png;
    png_infop info;
    uint64_t offset;
    uint8_t *rows;
    struct problem *problem; /* of the call under way, for libpng's callbacks */
};

static void on_error(png_structp png, png_const_charp message) {
    struct picture *picture = png_get_error_ptr(png);
    problem_set(picture->problem, 422, NULL, "the PNG file is damaged: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
}

static void on_read(png_structp png, png_bytep data, size_t size) {
    struct picture *picture = png_get_io_ptr(png);
    if (!reader_fetch(picture->reader, picture->offset, data, size, picture->problem))
        png_longjmp(png, 1);
    picture->offset += size;

    /* libpng would show the first frame of an animation, and pass over the rest in silence. */
    if (png_get_io_state(png) & PNG_IO_CHUNK_HDR && size == 8 && !memcmp(data + 4, "acTL", 4)) {
        problem_set(picture->problem, 422, NULL,
                    "the PNG file is animated; save the stack as TIFF or .npy");
        png_longjmp(png, 1);
    }
}

static bool read_header(struct picture *picture, struct reader *reader) {
    struct reader_form *form = &reader->form;
    png_structp png = picture->png;
    png_set_read_fn(png, picture, on_read);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* ours give the better message */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_AS_DEFAULT, (png_const_bytep) "pHYs", 1);
    png_read_info(png, picture->info);

    form->type = (struct sample_type){SAMPLE_UNSIGNED, png_get_bit_depth(png, picture->info), true};
    png_colorp palette;
    int colours;
    if (png_get_color_type(png, picture->info) == PNG_COLOR_TYPE_PALETTE &&
        png_get_PLTE(png, picture->info, &palette, &colours))
        reader_set_palette(reader, &palette->red, (size_t)colours, sizeof *palette, false);
    uint64_t sides[] = {png_get_image_height(png, picture->info),
                        png_get_image_width(png, picture->info)};
    if (!shape_make(sides, 2, &form->shape, picture->problem))
        return false;
    png_uint_32 across, down;
    int unit;
    if (png_get_pHYs(png, picture->info, &across, &down, &unit))
        calibration_set_density(reader, across, down, unit == PNG_RESOLUTION_METER);
    return true;
}

static bool read_rows(struct picture *picture, struct stream *stream) {
    png_structp png = picture->png;
    const struct reader_form *form = &picture->reader->form;
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, picture->info);

    uint64_t rows = form->shape.sides[0];
    size_t row_size = png_get_rowbytes(png, picture->info);
    picture->rows = reader_allocate_block(row_size * (passes > 1 ? rows : 1), picture->problem);
    if (!picture->rows)
        return false;
    unsigned samples = png_get_channels(png, picture->info);
    struct stream_pixels pixels = {
        .type = form->type, .samples = samples, .pitch = samples, .count = form->shape.sides[1]};
    for (int pass = 1; pass <= passes; pass++) {
        for (uint64_t row = 0; row < rows; row++) {
            uint8_t *data = picture->rows + (passes > 1 ? row * row_size : 0);
            png_read_row(png, data, NULL);
            pixels.planes[0] = data;
            if (pass < passes ? !stream_may_continue(stream->stop, picture->problem)
                              : !stream_put(stream, row * pixels.count, &pixels, picture->problem))
                return false;
        }
    }
    png_read_end(png, NULL);
    return true;
}

static bool open_png(struct reader *reader, struct problem *problem) {
    struct picture *picture = reader->state = calloc(1, sizeof *picture);
    if (!picture)
        return problem_no_memory(problem);
    picture->reader = reader;
    picture->problem = problem;
    picture->png = png_create_read_struct(PNG_LIBPNG_VER_STRING, picture, on_error, on_warning);
    picture->info = png_create_info_struct(picture->png);
    if (!picture->info)
        return problem_no_memory(problem);
    if (setjmp(png_jmpbuf(picture->png)))
        return false;
    return read_header(reader->state, reader);
}

static bool read_png(struct reader *reader, struct stream *stream, struct problem *problem) {
    struct picture *picture = reader->state;
    picture->problem = problem;
    if (setjmp(png_jmpbuf(picture->png)))
        return false;
    return read_rows(reader->state, stream);
}

static void close_png(void *state) {
    struct picture *picture = state;
    png_destroy_read_struct(&picture->png, &picture->info, NULL);
    free(picture->rows);
    free(picture);
}

const struct reader_format png_format = {"png", open_png, read_png, close_png};
