/* Any image file, gzipped. It is unpacked into a temporary file, as most formats need to seek. */
#include <inttypes.h>
#include <stdlib.h>

#include "formats/input/input.h"
#include "formats/scratch.h"

enum { BEST_RATIO = 1032 }; /* of Deflate */

/* Its first bytes are looked at first, so that gigabytes that are no image cost nothing. */
static bool unpack(const struct reader *reader, struct input *input, struct reader *inner,
                   struct problem *problem) {
    uint8_t head[READER_HEAD_SIZE];
    size_t size = 0;
    for (int byte; size < sizeof head && (byte = input_byte(input)) >= 0;)
        head[size++] = (uint8_t)byte;
    uint64_t declared = UINT64_MAX, limit = scratch_limit(reader);
    if (input_failed(input) || !reader->detector->check_head(head, size, &declared, problem))
        return false;
    if (declared != UINT64_MAX && declared > limit)
        return scratch_refuse(reader, problem);

    inner->descriptor = scratch_new(reader, reader->bytes * BEST_RATIO, problem);
    if (inner->descriptor < 0 || !scratch_append(inner->descriptor, head, size, problem))
        return false;
    for (inner->bytes = size; (size = input_waiting(input)) > 0; input->at += size) {
        inner->bytes += size;
        if (inner->bytes > limit)
            return scratch_refuse(reader, problem);
        if (inner->bytes > declared)
            return problem_set(
                problem, 422, NULL,
                "the gzipped file is too long: its header declares %" PRIu64 " bytes", declared);
        if (!scratch_append(inner->descriptor, input->buffer + input->at, size, problem))
            return false;
    }
    return !input_failed(input);
}

static bool open_gzip(struct reader *reader, struct problem *problem) {
    if (reader->depth == READER_MAX_DEPTH)
        return reader_refuse_depth(problem);
    struct reader *inner = reader->state = malloc(sizeof *inner);
    if (!inner)
        return problem_no_memory(problem);
    *inner = reader_within(reader);
    inner->source.dataset = reader->source.dataset;
    struct input *input = input_inflate(input_file(reader, 0, UINT64_MAX, problem));
    bool unpacked = input && unpack(reader, input, inner, problem);
    input_free(input);
    if (!unpacked || !reader->detector->open(inner, problem))
        return false;
    reader_adopt(reader, inner);
    return true;
}

static bool read_gzip(struct reader *reader, struct stream *stream, struct problem *problem) {
    return reader_read(reader->state, stream, problem);
}

static void close_gzip(void *inner) {
    reader_close(inner);
    free(inner);
}

const struct reader_format gzip_format = {"gzip", open_gzip, read_gzip, close_gzip};
