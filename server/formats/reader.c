/* What the readers of all formats share; see reader.h. */
#include "formats/reader.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "formats/shape.h"

bool reader_read(struct reader *reader, struct stream *stream, struct problem *problem) {
    if (!reader->is_slice)
        stream->shape = reader->form.shape;
    return reader->format->read(reader, stream, problem);
}

void reader_close(struct reader *reader) {
    if (reader->state)
        reader->format->close(reader->state);
    if (reader->descriptor >= 0)
        close(reader->descriptor);
}

bool reader_fetch(const struct reader *reader, uint64_t offset, void *data, size_t size,
                  struct problem *problem) {
    for (size_t done = 0; done < size;) {
        ssize_t got =
            pread(reader->descriptor, (uint8_t *)data + done, size - done, (off_t)(offset + done));
        if (got == 0)
            return problem_set(problem, 422, NULL,
                               "the image file is truncated: it ends after %" PRIu64 " bytes",
                               reader->bytes);
        if (got < 0 && errno != EINTR)
            return problem_from_errno(problem, errno, "cannot read the image");
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

bool reader_take_file(struct reader *reader, int descriptor, struct problem *problem) {
    struct stat status;
    if (reader->descriptor >= 0)
        close(reader->descriptor);
    reader->descriptor = descriptor;
    if (fstat(descriptor, &status) != 0)
        return problem_from_errno(problem, errno, "cannot read the image");
    reader->bytes = (uint64_t)status.st_size;
    return true;
}

struct reader reader_within(const struct reader *outer) {
    const struct image_source *source = &outer->source;
    return (struct reader){
        .source = {.accepted = source->accepted, .max_unpacked = source->max_unpacked},
        .stop = outer->stop,
        .descriptor = -1,
        .detector = outer->detector,
        .outermost_path = outer->outermost_path ? outer->outermost_path : source->path,
        .depth = outer->depth + 1};
}

bool reader_refuse_depth(struct problem *problem) {
    return problem_set(problem, 422, NULL, "the image lies too deep in archives; unpack it");
}

void reader_adopt(struct reader *outer, const struct reader *inner) {
    memcpy(outer->format_name, inner->format_name, sizeof outer->format_name);
    outer->form = inner->form;
    outer->notes = inner->notes;
    outer->took_dataset = inner->took_dataset;
}

struct reader_path reader_path(const struct reader *reader) {
    struct reader_path path;
    snprintf(path.text, sizeof path.text, "/proc/self/fd/%d", reader->descriptor);
    return path;
}

uint8_t *reader_allocate_block(uint64_t size, struct problem *problem) {
    if (size > READER_MAX_BLOCK) {
        problem_set(problem, 413, NULL,
                    "the file has a strip, tile, chunk or picture of %" PRIu64 " bytes, and "
                    "the limit is %zu; save it in smaller pieces, or as .npy",
                    size, READER_MAX_BLOCK);
        return NULL;
    }
    uint8_t *block = calloc(1, size ? (size_t)size : 1);
    if (!block)
        problem_no_memory(problem);
    return block;
}

void reader_set_palette(struct reader *reader, const uint8_t *colours, size_t count, size_t pitch,
                        bool reversed) {
    struct image_notes *notes = &reader->notes;
    notes->palette_size = count < 256 ? (uint32_t)count : 256;
    for (size_t i = 0; i < notes->palette_size; i++)
        for (size_t channel = 0; channel < 3; channel++)
            notes->palette[i][channel] = colours[i * pitch + (reversed ? 2 - channel : channel)];
    reader->form.palette = reader_digest_palette(0, notes->palette, 3 * notes->palette_size);
}

uint64_t reader_digest_palette(uint64_t digest, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++)
        digest = (digest + ((const uint8_t *)data)[i] + 1) * UINT64_C(0x100000001b3);
    return digest;
}

bool reader_forms_agree(const struct reader_form *first, const char *first_name,
                        const struct reader_form *other, const char *other_name,
                        struct problem *problem) {
    if (memcmp(&first->shape, &other->shape, sizeof first->shape) != 0)
        return problem_set(
            problem, 422, NULL, "the pages are of unequal size: %s is %s, but %s is %s", other_name,
            shape_format(&other->shape).text, first_name, shape_format(&first->shape).text);
    if (first->type.kind != other->type.kind || first->type.bits != other->type.bits)
        return problem_set(problem, 422, NULL,
                           "the pages are of unequal type: %s holds %s, but %s holds %s",
                           other_name, sample_type_name(other->type).text, first_name,
                           sample_type_name(first->type).text);
    if (first->palette && other->palette && first->palette != other->palette)
        return problem_set(problem, 422, NULL,
                           "%s has another palette than %s, so their values mean different "
                           "things; save them with one palette, or as grey",
                           other_name, first_name);
    return true;
}
