/* libmicrohttpd asks for a block whenever the client has taken the last; see file_reply.h. */
#include "http/file_reply.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "http/internal.h"

enum { BLOCK_BYTES = 1 << 17 };

static ssize_t read_block(void *context, uint64_t position, char *block, size_t most) {
    const struct http_file *file = context;
    if (position < file->head.size) {
        size_t size = file->head.size - position < most ? file->head.size - position : most;
        memcpy(block, file->head.data + position, size);
        return (ssize_t)size;
    }
    ssize_t size =
        pread(file->descriptor, block, most, (off_t)(file->offset + position - file->head.size));
    return size > 0 ? size : MHD_CONTENT_READER_END_WITH_ERROR;
}

static void close_file(struct http_file *file) {
    buffer_free(&file->head);
    close(file->descriptor);
}

static void release(void *file) {
    close_file(file);
    free(file);
}

static struct MHD_Response *file_response(struct http_file file, uint64_t size) {
    struct http_file *held = file.head.failed ? NULL : malloc(sizeof *held);
    struct MHD_Response *response = NULL;
    if (held) {
        *held = file;
        response = MHD_create_response_from_callback(size, BLOCK_BYTES, read_block, held, release);
    }
    if (!response) {
        close_file(&file);
        free(held);
    }
    return response;
}

void http_reply_file(struct http_request *request, const char *type, struct http_file file) {
    uint64_t size = file.head.size + file.size;
    reply_keep(request, MHD_HTTP_OK, type, file_response(file, size), size);
}
