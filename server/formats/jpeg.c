/* JPEG through libjpeg, row by row. Its compression blurs labels, so they need ranges as keys.
 * Use a reader from one thread at a time. */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h>

#include "formats/calibration.h"
#include "formats/reader.h"
#include "formats/shape.h"

struct picture {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    jmp_buf escape;
    struct problem *problem; /* of the call under way */
    uint8_t *file, *row;
};

static void on_error(j_common_ptr jpeg) {
    struct picture *picture = jpeg->client_data;
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    problem_set(picture->problem, 422, NULL, "the JPEG file is truncated or damaged: %s", message);
    longjmp(picture->escape, 1);
}

/* After a warning libjpeg makes up what it could not read. */
static void on_message(j_common_ptr jpeg, int level) {
    if (level < 0)
        on_error(jpeg);
}

static bool read_header(struct reader *reader, struct picture *picture) {
    static const double units[] = {0, CALIBRATION_INCH, 0.01};
    struct jpeg_decompress_struct *jpeg = &picture->jpeg;
    jpeg_create_decompress(jpeg);
    jpeg_mem_src(jpeg, picture->file, (unsigned long)reader->bytes);
    jpeg_read_header(jpeg, TRUE);
    if (jpeg->out_color_space != JCS_GRAYSCALE && jpeg->out_color_space != JCS_RGB)
        return problem_set(picture->problem, 422, NULL,
                           "the JPEG file is in colours other than RGB; save it as grey");
    reader->form.type = (struct sample_type){SAMPLE_UNSIGNED, 8, false};
    uint64_t sides[] = {jpeg->image_height, jpeg->image_width};
    if (!shape_make(sides, 2, &reader->form.shape, picture->problem))
        return false;
    calibration_set_density(reader, jpeg->X_density, jpeg->Y_density,
                            jpeg->density_unit <= 2 ? units[jpeg->density_unit] : 0);
    return true;
}

static bool read_rows(const struct reader *reader, struct picture *picture, struct stream *stream) {
    struct jpeg_decompress_struct *jpeg = &picture->jpeg;
    jpeg_start_decompress(jpeg);
    unsigned samples = (unsigned)jpeg->output_components;
    picture->row = reader_allocate_block((uint64_t)jpeg->output_width * samples, picture->problem);
    if (!picture->row)
        return false;
    struct stream_pixels pixels = {
        reader->form.type, samples, {picture->row}, samples, jpeg->output_width};
    for (uint64_t row = 0; row < jpeg->output_height; row++) {
        jpeg_read_scanlines(jpeg, &picture->row, 1);
        if (!stream_put(stream, row * pixels.count, &pixels, picture->problem))
            return false;
    }
    jpeg_finish_decompress(jpeg);
    return true;
}

static bool open_jpeg(struct reader *reader, struct problem *problem) {
    struct picture *picture = reader->state = calloc(1, sizeof *picture);
    if (!picture)
        return problem_no_memory(problem);
    picture->problem = problem;
    picture->jpeg.client_data = picture;
    picture->jpeg.err = jpeg_std_error(&picture->errors);
    picture->errors.error_exit = on_error;
    picture->errors.emit_message = on_message;
    picture->file = reader_allocate_block(reader->bytes, problem);
    if (!picture->file || !reader_fetch(reader, 0, picture->file, (size_t)reader->bytes, problem))
        return false;
    if (setjmp(picture->escape))
        return false;
    return read_header(reader, reader->state);
}

static bool read_jpeg(struct reader *reader, struct stream *stream, struct problem *problem) {
    struct picture *picture = reader->state;
    picture->problem = problem;
    if (setjmp(picture->escape))
        return false;
    return read_rows(reader, reader->state, stream);
}

static void close_jpeg(void *state) {
    struct picture *picture = state;
    jpeg_destroy_decompress(&picture->jpeg);
    free(picture->row);
    free(picture->file);
    free(picture);
}

const struct reader_format jpeg_format = {"jpeg", open_jpeg, read_jpeg, close_jpeg};
