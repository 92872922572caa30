/* TIFF stacks through libtiff. tiff_series.c finds which directories are the pages; here they are
 * held against their description and one another, and read. Use a reader from one thread at a time.
 */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "formats/calibration.h"
#include "formats/datasets.h"
#include "formats/flat.h"
#include "formats/tiff_note.h"
#include "formats/tiff_series.h"

struct stack {
    struct tiff_file file;
    struct tiff_series series;
    struct tiff_page first;
    bool has_planar_slices; /* its one page has a plane for each slice */
    struct flat flat; /* if it has samples: the pages lie end to end, and have one directory */
};

__attribute__((format(printf, 4, 0))) static int
on_error(TIFF *tiff, void *context, const char *module, const char *format, va_list arguments) {
    struct tiff_file *file = context;
    (void)tiff;
    (void)module;
    if (file && !file->complaint[0])
        vsnprintf(file->complaint, sizeof file->complaint, format, arguments);
    return 1; /* handled: print nothing */
}

static bool open_file(const struct reader *reader, struct tiff_file *file,
                      struct problem *problem) {
    int descriptor = fcntl(reader->descriptor, F_DUPFD_CLOEXEC, 0); /* libtiff closes its own */
    if (descriptor < 0)
        return problem_from_errno(problem, errno, "cannot open the image");
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options) {
        close(descriptor);
        return problem_no_memory(problem);
    }
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, file);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_error, NULL);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, (tmsize_t)READER_MAX_BLOCK);
    file->bytes = reader->bytes;
    lseek(descriptor, 0, SEEK_SET); /* libtiff starts wherever the file stands */
    /* "m": a mapped file would count as resident memory. The name starts some messages. */
    file->tiff = TIFFFdOpenExt(descriptor, "libtiff", "rm", options);
    TIFFOpenOptionsFree(options);
    if (file->tiff)
        return true;
    close(descriptor);
    return tiff_page_broken(file, 0, problem);
}

static bool turn_to(struct stack *stack, uint64_t number, struct tiff_page *page,
                    struct problem *problem) {
    stack->file.complaint[0] = '\0';
    if (!TIFFSetSubDirectory(stack->file.tiff, stack->series.offsets[number]))
        return tiff_page_broken(&stack->file, number, problem);
    return tiff_page_describe(&stack->file, number, page, problem);
}

/* ImageJ saves a stack past 4 GiB with a directory for the first page only. */
static bool find_flat_stack(struct stack *stack, const struct image_shape *shape) {
    TIFF *tiff = stack->file.tiff;
    uint16_t compression = COMPRESSION_NONE;
    TIFFGetField(tiff, TIFFTAG_COMPRESSION, &compression);
    if (compression != COMPRESSION_NONE || TIFFIsTiled(tiff) || stack->first.form.type.bits % 8 ||
        (stack->first.planar && stack->first.samples > 1))
        return false;
    struct flat flat = {.shape = *shape,
                        .type = stack->first.form.type,
                        .samples = stack->first.samples,
                        .offset = TIFFGetStrileOffset(tiff, 0)};
    flat.type.big_endian = TIFFIsBigEndian(tiff);
    uint64_t directory = TIFFCurrentDirOffset(tiff);
    if (flat.offset > stack->file.bytes || flat_size(&flat) > stack->file.bytes - flat.offset ||
        (directory >= flat.offset && directory < flat.offset + flat_size(&flat)))
        return false;
    stack->flat = flat;
    return true;
}

/* tifffile saves an array of 3 or 4 slices as one page in colour, unless it is told not to. */
static bool choose_slices_or_colour(struct reader *reader, bool *slices, struct problem *problem) {
    const struct stack *stack = reader->state;
    const uint32_t *page = stack->first.form.shape.sides;
    uint64_t sides[] = {stack->first.samples, page[0], page[1]};
    if (reader->source.accepted && !reader->source.dataset)
        return true;
    struct datasets list = {0};
    datasets_add(&list, "slices", sides, 3, 0, true);
    datasets_add(&list, "colour", sides + 1, 2, 0, false);
    const struct dataset *chosen = datasets_choose(&list, reader, problem);
    *slices = chosen && chosen->place;
    datasets_free(&list);
    const char *choices = chosen ? NULL : strchr(problem->detail, ';');
    return chosen || problem_set(problem, 422, "dataset",
                                 "the TIFF may be a colour picture or a stack of %u slices%s",
                                 stack->first.samples, choices ? choices : "");
}

static bool find_shape(struct reader *reader, struct problem *problem) {
    struct stack *stack = reader->state;
    const struct tiff_page *first = &stack->first;
    uint64_t pages = stack->series.count;
    /* A slice that was cut from a stack often keeps the description of the whole. */
    struct tiff_note note = {0};
    if (!reader->is_slice && !tiff_note_parse(tiff_page_description(&stack->file),
                                              &first->form.shape, first->samples, &note, problem))
        return false;
    if (note.pages > pages && !(pages == 1 && find_flat_stack(stack, &note.shape)))
        return problem_set(problem, 422, NULL,
                           "the TIFF file is truncated: its description declares %" PRIu64
                           " pages, and it does not hold them all",
                           note.pages);
    if (pages == 1 && note.pages <= 1 && first->planar && first->samples > 1) {
        stack->has_planar_slices = first->is_grey;
        if (!first->is_grey && note.has_planes_first &&
            !choose_slices_or_colour(reader, &stack->has_planar_slices, problem))
            return false;
    }
    uint64_t sides[] = {stack->has_planar_slices ? first->samples : pages,
                        first->form.shape.sides[0], first->form.shape.sides[1]};
    if (note.pages >= pages && note.shape.dimension > 0 && !stack->has_planar_slices)
        reader->form.shape = note.shape;
    else if (sides[0] > 1)
        return shape_make(sides, 3, &reader->form.shape, problem);
    return true;
}

static void take_notes(struct reader *reader) {
    const struct stack *stack = reader->state;
    TIFF *tiff = stack->file.tiff;
    float across = 0, down = 0;
    uint16_t unit = RESUNIT_INCH, *map[3];
    TIFFGetField(tiff, TIFFTAG_XRESOLUTION, &across);
    TIFFGetField(tiff, TIFFTAG_YRESOLUTION, &down);
    TIFFGetField(tiff, TIFFTAG_RESOLUTIONUNIT, &unit);
    const double *sides = stack->series.spacing;
    if (sides[0] > 0 || sides[1] > 0 || sides[2] > 0)
        calibration_set(reader, sides, 3);
    else
        tiff_note_calibrate(tiff_page_description(&stack->file), across, down,
                            unit == RESUNIT_INCH         ? CALIBRATION_INCH
                            : unit == RESUNIT_CENTIMETER ? 0.01
                                                         : 0,
                            reader);

    struct image_notes *notes = &reader->notes;
    if (!reader->form.palette || reader->form.type.bits > 8 ||
        !TIFFGetField(tiff, TIFFTAG_COLORMAP, &map[0], &map[1], &map[2]))
        return;
    notes->palette_size = 1U << reader->form.type.bits;
    for (uint32_t i = 0; i < notes->palette_size; i++)
        for (int channel = 0; channel < 3; channel++)
            notes->palette[i][channel] = (uint8_t)(map[channel][i] >> 8);
}

static bool open_tiff(struct reader *reader, struct problem *problem) {
    struct stack *stack = reader->state = calloc(1, sizeof *stack);
    if (!stack)
        return problem_no_memory(problem);
    if (!open_file(reader, &stack->file, problem) ||
        !tiff_series_find(&stack->file, reader, &stack->series, problem) ||
        !turn_to(stack, 0, &stack->first, problem))
        return false;
    reader->form = stack->first.form;
    if (!find_shape(reader, problem))
        return false;
    take_notes(reader);
    return true;
}

static bool read_page(struct stack *stack, uint64_t number, struct stream *stream,
                      struct problem *problem) {
    struct tiff_page page = stack->first;
    if (stack->has_planar_slices) {
        page.number = page.plane = (unsigned)number;
        page.samples = 1;
        return tiff_page_read(&stack->file, &page, stream, problem);
    }
    char name[32];
    snprintf(name, sizeof name, "page %" PRIu64, number);
    return turn_to(stack, number, &page, problem) &&
           reader_forms_agree(&stack->first.form, "page 0", &page.form, name, problem) &&
           (page.samples <= STREAM_MAX_SAMPLES ||
            tiff_page_broken(&stack->file, number, problem)) &&
           tiff_page_read(&stack->file, &page, stream, problem);
}

static bool read_tiff(struct reader *reader, struct stream *stream, struct problem *problem) {
    struct stack *stack = reader->state;
    if (stack->flat.samples)
        return flat_read(&stack->flat, reader, stream, problem);
    uint64_t size = image_voxels(&stack->first.form.shape);
    for (uint64_t page = 0; page < image_voxels(&reader->form.shape) / size; page++)
        if (stream_wants(stream, page * size, size) && !read_page(stack, page, stream, problem))
            return false;
    return true;
}

static void close_tiff(void *state) {
    struct stack *stack = state;
    if (stack->file.tiff)
        TIFFClose(stack->file.tiff);
    free(stack->series.offsets);
    free(stack);
}

const struct reader_format tiff_format = {"tiff", open_tiff, read_tiff, close_tiff};
