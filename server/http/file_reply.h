/* A reply that is streamed from a file, in constant memory. On the loop's thread. */
#ifndef PERCWALK_HTTP_FILE_REPLY_H
#define PERCWALK_HTTP_FILE_REPLY_H

#include "http/http.h"

struct http_file {
    struct buffer head; /* sent first */
    int descriptor;
    uint64_t offset, size; /* of what is sent of the file */
};

/* A 200. It takes over the head and the descriptor; if the head has failed, the reply is a 503. */
void http_reply_file(struct http_request *request, const char *type, struct http_file file);

#endif
