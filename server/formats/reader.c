/* What the readers of all formats share; see reader.h. */
#include "formats/reader.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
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

uint8_t *reader_allocate_block(uint64_t size, struct problem *problem) {
    if (size > READER_MAX_BLOCK) {
        problem_set(problem, 413, NULL,
                    "the file has a strip, tile or interlaced picture of %" PRIu64 " bytes, and "
                    "the limit is %zu; save it in smaller strips, or as .npy",
                    size, READER_MAX_BLOCK);
        return NULL;
    }
    uint8_t *block = calloc(1, size ? (size_t)size : 1);
    if (!block)
        problem_no_memory(problem);
    return block;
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
