/* TIFF stacks through libtiff: which directories are the pages, and whether all are there.
 *
 * A reader that stops at the first directory it dislikes returns half a stack in silence. Here the
 * chain is followed to its end, and held against the page count that the description declares.
 * Use a reader from one thread at a time.
 */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "formats/flat.h"
#include "formats/shape.h"
#include "formats/tiff_note.h"
#include "formats/tiff_page.h"

struct stack {
    struct tiff_file file;
    struct tiff_page first;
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
    /* "m": a mapped file would count as resident memory. The name starts some messages. */
    file->tiff = TIFFFdOpenExt(descriptor, "libtiff", "rm", options);
    TIFFOpenOptionsFree(options);
    if (file->tiff)
        return true;
    close(descriptor);
    return tiff_page_broken(file, 0, problem);
}

/* Whether the present directory is a thumbnail or a mask. */
static bool is_extra(const struct stack *stack) {
    uint32_t kind = 0, columns = 0;
    TIFFGetField(stack->file.tiff, TIFFTAG_SUBFILETYPE, &kind);
    TIFFGetField(stack->file.tiff, TIFFTAG_IMAGEWIDTH, &columns);
    return kind & FILETYPE_MASK ||
           (kind & FILETYPE_REDUCEDIMAGE && columns < stack->first.form.shape.sides[1]);
}

/* Turns from `page` to the next one, unless it is the last; `turned` says which. */
static bool turn_page(const struct reader *reader, struct tiff_page *page, bool *turned,
                      struct problem *problem) {
    struct stack *stack = reader->state;
    uint64_t number = page->number + 1;
    *turned = false;
    do {
        if (TIFFLastDirectory(stack->file.tiff))
            return true;
        if (!stream_may_continue(reader->stop, problem))
            return false;
        stack->file.complaint[0] = '\0';
        if (!TIFFReadDirectory(stack->file.tiff))
            return tiff_page_broken(&stack->file, number, problem);
    } while (is_extra(stack));

    *turned = true;
    char name[32];
    snprintf(name, sizeof name, "page %" PRIu64, number);
    return tiff_page_describe(&stack->file, number, page, problem) &&
           reader_forms_agree(&stack->first.form, "page 0", &page->form, name, problem);
}

/* libtiff takes a directory whose link to the next has been cut off for the last one. */
static bool check_last_link(const struct reader *reader, TIFF *tiff, struct problem *problem) {
    bool big = TIFFIsBigTIFF(tiff);
    struct sample_type count_type = {SAMPLE_UNSIGNED, big ? 64 : 16, TIFFIsBigEndian(tiff)};
    uint64_t offset = TIFFCurrentDirOffset(tiff);
    uint8_t bytes[8];
    double entries = 0;
    if (!reader_fetch(reader, offset, bytes, count_type.bits / 8, problem))
        return false;
    sample_decode(count_type, (struct sample_span){bytes, 0, 1, 1}, &entries);
    offset += count_type.bits / 8 + (uint64_t)entries * (big ? 20 : 12);
    return reader_fetch(reader, offset, bytes, big ? 8 : 4, problem);
}

/* Follows the chain of directories to its end, and gives the shape of the pages as a stack. */
static bool count_pages(const struct reader *reader, struct image_shape *shape,
                        struct problem *problem) {
    struct stack *stack = reader->state;
    struct tiff_page page = stack->first;
    for (bool turned = true; turned;) {
        uint64_t sides[] = {page.number + 1, page.form.shape.sides[0], page.form.shape.sides[1]};
        if (!shape_make(sides, 3, shape, problem) || !turn_page(reader, &page, &turned, problem))
            return false;
    }
    return check_last_link(reader, stack->file.tiff, problem);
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

static bool open_tiff(struct reader *reader, struct problem *problem) {
    struct stack *stack = reader->state = calloc(1, sizeof *stack);
    if (!stack)
        return problem_no_memory(problem);
    if (!open_file(reader, &stack->file, problem) ||
        !tiff_page_describe(&stack->file, 0, &stack->first, problem))
        return false;
    reader->form = stack->first.form;

    /* A slice that was cut from a stack often keeps the description of the whole. */
    const char *description = NULL;
    struct tiff_note note = {0};
    if (!reader->is_slice &&
        TIFFGetField(stack->file.tiff, TIFFTAG_IMAGEDESCRIPTION, &description) && description &&
        !tiff_note_parse(description, &reader->form.shape, stack->first.samples, &note, problem))
        return false;
    struct image_shape found;
    if (!count_pages(reader, &found, problem))
        return false;

    uint32_t pages = found.sides[0];
    if (note.pages > pages && !(pages == 1 && find_flat_stack(stack, &note.shape)))
        return problem_set(problem, 422, NULL,
                           "the TIFF file is truncated: its description declares %" PRIu64
                           " pages, and it does not hold them all",
                           note.pages);
    if (note.pages >= pages && note.shape.dimension > 0)
        reader->form.shape = note.shape;
    else if (pages > 1)
        reader->form.shape = found;
    return true;
}

static bool read_tiff(struct reader *reader, struct stream *stream, struct problem *problem) {
    struct stack *stack = reader->state;
    if (stack->flat.samples)
        return flat_read(&stack->flat, reader, stream, problem);
    if (!TIFFSetDirectory(stack->file.tiff, 0))
        return tiff_page_broken(&stack->file, 0, problem);

    struct tiff_page page = stack->first;
    uint64_t size = image_voxels(&page.form.shape), voxels = image_voxels(&reader->form.shape);
    for (uint64_t first = 0; first < voxels && stream_wants(stream, first, voxels); first += size) {
        bool turned = true;
        if (first > 0 && !turn_page(reader, &page, &turned, problem))
            return false;
        if (!turned) /* the file has changed since it was opened */
            return tiff_page_broken(&stack->file, page.number + 1, problem);
        if (stream_wants(stream, first, size) &&
            !tiff_page_read(&stack->file, &page, stream, problem))
            return false;
    }
    return true;
}

static void close_tiff(void *state) {
    struct stack *stack = state;
    if (stack->file.tiff)
        TIFFClose(stack->file.tiff);
    free(stack);
}

const struct reader_format tiff_format = {"tiff", open_tiff, read_tiff, close_tiff};
