/* Makes replies. Making one cannot fail: with no memory, it is a 503 that was prepared at the
 * start. On the loop's thread. */
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/log.h"
#include "http/digest.h"
#include "http/internal.h"

#define PROBLEM_TYPE "application/problem+json"
#define RETRY_SECONDS "2"

static const char NO_MEMORY[] =
    "{\"type\":\"about:blank\",\"title\":\"Service Unavailable\",\"status\":503,"
    "\"detail\":\"the server is out of memory; try again shortly\",\"field\":null}\n";

/* libmicrohttpd only reads a persistent buffer, though its signature does not say so. */
static struct MHD_Response *static_response(const void *data, size_t size) {
    return MHD_create_response_from_buffer(size, (void *)data, MHD_RESPMEM_PERSISTENT);
}

struct MHD_Response *reply_prepare_no_memory(void) {
    struct MHD_Response *response = static_response(NO_MEMORY, sizeof NO_MEMORY - 1);
    if (response &&
        !(MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, PROBLEM_TYPE) &&
          MHD_add_response_header(response, MHD_HTTP_HEADER_RETRY_AFTER, RETRY_SECONDS))) {
        MHD_destroy_response(response);
        return NULL;
    }
    return response;
}

void http_set_header(struct http_request *request, const char *name, const char *value) {
    struct buffer *headers = &request->headers;
    buffer_append(headers, name, strlen(name) + 1);
    size_t start = headers->size;
    if (!buffer_append(headers, value, strlen(value) + 1))
        return;
    for (char *character = headers->data + start; *character; character++)
        if ((unsigned char)*character < ' ' || *character == '\x7f')
            *character = ' ';
}

struct header {
    const char *name, *value;
};

/* Start with `*at` 0. False at the end. */
static bool next_header(const struct buffer *headers, size_t *at, struct header *header) {
    if (headers->failed || *at == headers->size)
        return false;
    header->name = headers->data + *at;
    header->value = header->name + strlen(header->name) + 1;
    *at += strlen(header->name) + strlen(header->value) + 2;
    return true;
}

static bool add_headers(struct MHD_Response *response, const struct buffer *headers) {
    struct header header;
    for (size_t at = 0; next_header(headers, &at, &header);)
        if (MHD_add_response_header(response, header.name, header.value) != MHD_YES)
            return false;
    return !headers->failed;
}

/* ---- The length of a 304 -----------------------------------------------------------------------
 *
 * A 304 may state only the length of the body that it stands for (RFC 9110, 8.6), since caches copy
 * its headers. libmicrohttpd 0.9.75 states none only if it then closes the connection. So lengths
 * are remembered as bodies go out, and a connection is lost only when one has been forgotten.
 */

/* 0 if the reply has no ETag. */
static uint64_t length_key(const struct http_request *request) {
    struct header header;
    for (size_t at = 0; next_header(&request->headers, &at, &header);)
        if (!strcmp(header.name, MHD_HTTP_HEADER_ETAG))
            return digest_of(header.value, strlen(header.value)) ^
                   digest_of(request->target, strlen(request->target));
    return 0;
}

static void remember_length(struct http_request *request, size_t length) {
    uint64_t key = length_key(request);
    if (key)
        request->connection->server->lengths[key % KNOWN_LENGTHS] =
            (struct known_length){key, length};
}

// NOLINTNEXTLINE(readability-non-const-parameter): the type is libmicrohttpd's
static ssize_t read_no_body(void *context, uint64_t position, char *out, size_t capacity) {
    (void)context, (void)position, (void)out, (void)capacity;
    return MHD_CONTENT_READER_END_OF_STREAM;
}

static struct MHD_Response *not_modified_response(const struct http_request *request) {
    uint64_t key = length_key(request);
    struct known_length known = request->connection->server->lengths[key % KNOWN_LENGTHS];
    bool is_known = key && known.key == key;
    struct MHD_Response *response = MHD_create_response_from_callback(
        is_known ? known.length : MHD_SIZE_UNKNOWN, 1, read_no_body, NULL, NULL);
    if (response && !is_known) /* or it would be chunked, and some clients wait for the chunks */
        MHD_set_response_options(response, MHD_RF_HTTP_VERSION_1_0_ONLY, MHD_RO_END);
    return response;
}

/* ---- Replies -------------------------------------------------------------------------------- */

void reply_keep(struct http_request *request, int status, const char *type,
                struct MHD_Response *response, size_t size) {
    struct connection *connection = request->connection;
    struct http_server *server = connection->server;
    if (type)
        http_set_header(request, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    http_set_header(request, MHD_HTTP_HEADER_X_CONTENT_TYPE_OPTIONS, "nosniff");
    if (status == MHD_HTTP_OK && response)
        remember_length(request, size);
    /* In a crowd no connection is kept, or a busy client could keep them all. */
    if (server->stopping || connection->closing || http_server_is_crowded(server))
        http_set_header(request, MHD_HTTP_HEADER_CONNECTION, "close");
    if (response && !add_headers(response, &request->headers)) {
        MHD_destroy_response(response);
        response = NULL;
    }
    request->response = response ? response : server->no_memory;
    request->status = response ? status : 503;
    request->reply_size = size;

    if (request->phase == PHASE_DEFERRED)
        connection_enter(connection, PHASE_REPLY, server->limits.slow_seconds);
    if (request->suspended) {
        request->suspended = false;
        MHD_resume_connection(connection->handle);
        http_server_wake(server);
    }
}

void http_reply(struct http_request *request, int status, const char *type, struct buffer *body) {
    size_t size = body->size;
    char *data = buffer_take(body);
    struct MHD_Response *response =
        data ? MHD_create_response_from_buffer_with_free_callback(size, data, free) : NULL;
    if (!response)
        free(data);
    reply_keep(request, status, type, response, size);
}

void http_reply_static(struct http_request *request, int status, const char *type, const void *data,
                       size_t size) {
    bool not_modified = status == MHD_HTTP_NOT_MODIFIED;
    reply_keep(request, status, type,
               not_modified ? not_modified_response(request) : static_response(data, size), size);
}

static json_t *problem_document(const struct problem *problem) {
    const char *title = MHD_get_reason_phrase_for((unsigned)problem->status);
    const char *field = problem->field[0] ? problem->field : NULL;
    json_t *document = json_object();
    return json_built(document, json_put(document, "type", json_from_text("about:blank")) &&
                                    json_put(document, "title", json_from_text(title)) &&
                                    json_put(document, "status", json_integer(problem->status)) &&
                                    json_put(document, "detail", json_from_text(problem->detail)) &&
                                    json_put(document, "field", json_from_text(field)));
}

void http_reply_problem(struct http_request *request, const struct problem *problem) {
    if (problem->status == 500)
        log_error("%s %.200s: %s", request->method, request->target, problem->detail);
    if (problem->status == 429 || problem->status == 503)
        http_set_header(request, MHD_HTTP_HEADER_RETRY_AFTER, RETRY_SECONDS);

    struct buffer body = {0};
    json_t *document = problem_document(problem);
    json_write(&body, document, JSON_LAYOUT_COMPACT);
    json_decref(document);
    buffer_append_char(&body, '\n');
    http_reply(request, problem->status, PROBLEM_TYPE, &body);
}

enum MHD_Result reply_send(struct http_request *request) {
    struct connection *connection = request->connection;
    connection->server->counts.replies[request->status / 100]++;
    connection_enter(connection, PHASE_REPLY, 0);
    connection_allow(connection, request->reply_size);
    enum MHD_Result queued =
        MHD_queue_response(connection->handle, (unsigned)request->status, request->response);
    reply_discard(request);
    return queued;
}

void reply_discard(struct http_request *request) {
    if (request->response && request->response != request->connection->server->no_memory)
        MHD_destroy_response(request->response);
    request->response = NULL;
    buffer_free(&request->headers);
}
