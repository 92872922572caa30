/* zlib and gzip. These do not go through libarchive, which leaves a gzip's checksum unchecked. */
#include <zlib.h>

#include "formats/input/input.h"

enum { EITHER_HEADER = 32, GZIP_FIRST_BYTE = 0x1f };

struct inflater {
    struct input input;
    z_stream stream;
    bool between_members;
};

static size_t fill(struct input *input) {
    struct inflater *inflater = (struct inflater *)input;
    struct input *below = input->below;
    z_stream *stream = &inflater->stream;
    stream->next_out = input->buffer;
    stream->avail_out = INPUT_BUFFER;
    while (stream->avail_out == INPUT_BUFFER) {
        stream->avail_in = (uInt)input_waiting(below);
        stream->next_in = below->buffer + below->at;
        if (inflater->between_members) {
            if (stream->avail_in == 0 || *stream->next_in != GZIP_FIRST_BYTE)
                return 0;
            inflateReset(stream);
        }
        int code = inflate(stream, Z_NO_FLUSH);
        below->at = below->size - stream->avail_in;
        inflater->between_members = code == Z_STREAM_END;
        if (code != Z_OK && code != Z_STREAM_END)
            return input_damaged(input, stream->msg ? stream->msg : "its packed data end early");
    }
    return INPUT_BUFFER - stream->avail_out;
}

static void release(struct input *input) {
    inflateEnd(&((struct inflater *)input)->stream);
}

struct input *input_inflate(struct input *below) {
    struct inflater *inflater = input_new(sizeof *inflater, fill, below);
    if (!inflater)
        return NULL;
    if (inflateInit2(&inflater->stream, MAX_WBITS + EITHER_HEADER) != Z_OK) {
        problem_no_memory(inflater->input.problem);
        input_free(&inflater->input);
        return NULL;
    }
    inflater->input.release = release;
    return &inflater->input;
}
