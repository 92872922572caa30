/* A request's way from its first line to its reply, on the loop's thread.
 *
 * libmicrohttpd takes a reply at two moments only. Just after the headers, it then closes the
 * connection: that suits the refusal of a body, but nothing else. Otherwise it takes one after the
 * whole request, so a reply made in mid-body is kept while the rest is thrown away.
 */
#include <stdlib.h>
#include <string.h>

#include "http/internal.h"

/* How much past its limit is thrown away of a chunked body, in the hope of its end. */
#define DISCARD_MOST (UINT64_C(64) << 20)

const char *http_method(const struct http_request *request) {
    return request->method;
}

const char *http_target(const struct http_request *request) {
    return request->target;
}

const char *http_header(const struct http_request *request, const char *name) {
    return MHD_lookup_connection_value(request->connection->handle, MHD_HEADER_KIND, name);
}

struct client http_client(const struct http_request *request) {
    return request->client;
}

static bool is_chunked(const struct http_request *request) {
    return http_header(request, MHD_HTTP_HEADER_TRANSFER_ENCODING) != NULL;
}

uint64_t http_body_length(const struct http_request *request) {
    const char *length = http_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    return length && !is_chunked(request) ? strtoull(length, NULL, 10) : 0;
}

void http_on_release(struct http_request *request, void (*release)(void *context), void *context) {
    request->release = release;
    request->release_context = context;
}

/* ---- The body ------------------------------------------------------------------------------- */

static void finish_sink(struct http_request *request, bool whole) {
    const struct http_sink *sink = request->sink;
    request->sink = NULL;
    if (sink)
        (whole ? sink->end : sink->abort)(request->sink_context);
}

static void refuse_body(struct http_request *request, const struct problem *problem) {
    finish_sink(request, false);
    http_reply_problem(request, problem);
}

static void refuse_length(struct http_request *request) {
    struct problem problem;
    problem_set(&problem, 413, NULL, "the body is too long: this route takes up to %llu bytes",
                (unsigned long long)request->limit);
    refuse_body(request, &problem);
}

void http_receive(struct http_request *request, uint64_t limit, const struct http_sink *sink,
                  void *context) {
    request->sink = sink;
    request->sink_context = context;
    request->limit = limit;
    if (http_body_length(request) > limit)
        refuse_length(request);
}

/* False once the client is no longer worth listening to. */
static bool take_piece(struct http_request *request, const char *data, size_t size) {
    request->received += size;
    connection_allow(request->connection, request->received);

    struct problem problem;
    if (request->sink && request->received > request->limit)
        refuse_length(request);
    else if (request->sink && !request->sink->write(request->sink_context, data, size, &problem))
        refuse_body(request, &problem);
    return request->received <= request->limit ||
           request->received - request->limit <= DISCARD_MOST;
}

/* ---- Deferring ------------------------------------------------------------------------------ */

bool http_defer(struct http_request *request, double seconds,
                void (*interrupt)(void *context, enum http_interruption why), void *context) {
    if (request->connection->server->stopping) {
        struct problem problem;
        problem_set(&problem, 503, NULL, "the server is stopping; try again when it is back");
        http_reply_problem(request, &problem);
        return false;
    }
    request->interrupt = interrupt;
    request->interrupt_context = context;
    connection_enter(request->connection, PHASE_DEFERRED, seconds);
    return true;
}

/* ---- libmicrohttpd's callbacks -------------------------------------------------------------- */

void *request_begin(void *server, const char *target, struct MHD_Connection *handle) {
    (void)server;
    struct connection *connection =
        MHD_get_connection_info(handle, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    if (!connection)
        return NULL;
    connection->request.target = strdup(target ? target : "");
    return &connection->request;
}

static struct client identify(const struct http_request *request) {
    const union MHD_ConnectionInfo *peer =
        MHD_get_connection_info(request->connection->handle, MHD_CONNECTION_INFO_CLIENT_ADDRESS);
    return share_identify(peer->client_addr, http_header(request, "X-Forwarded-For"),
                          http_header(request, MHD_HTTP_HEADER_AUTHORIZATION));
}

static void handle_request(struct http_request *request) {
    struct connection *connection = request->connection;
    struct http_server *server = connection->server;
    struct problem problem;
    request->handled = true;
    request->client = identify(request);

    if (!request->target) {
        problem_no_memory(&problem);
    } else if (!connection_make_room(connection)) {
        problem_set(&problem, 429, NULL,
                    "the server has its limit of %u connections open; try again shortly",
                    server->limits.connections);
        connection->closing = true;
    } else {
        server->handler(request, server->context);
        return;
    }
    http_reply_problem(request, &problem);
}

static enum MHD_Result after_headers(struct http_request *request) {
    struct connection *connection = request->connection;
    connection_enter(connection, PHASE_BODY, connection->server->limits.slow_seconds);
    if (!is_chunked(request) && http_body_length(request) == 0)
        return MHD_YES;

    handle_request(request);
    if (!request->response)
        return MHD_YES;
    connection->unread = true;
    return reply_send(request);
}

static enum MHD_Result after_body(struct http_request *request) {
    if (request->phase == PHASE_BODY) {
        request->phase = PHASE_WHOLE;
        if (!request->handled)
            handle_request(request);
        finish_sink(request, true);
    }
    if (request->response)
        return reply_send(request);
    if (request->phase != PHASE_DEFERRED)
        return MHD_NO;
    request->suspended = true;
    MHD_suspend_connection(request->connection->handle);
    return MHD_YES;
}

enum MHD_Result request_advance(void *server, struct MHD_Connection *handle, const char *url,
                                const char *method, const char *version, const char *data,
                                size_t *size, void **context) {
    (void)server, (void)handle, (void)url, (void)version;
    struct http_request *request = *context;
    if (!request || request->connection->dropped)
        return MHD_NO;

    if (request->phase == PHASE_HEADERS) {
        request->method = method;
        return after_headers(request);
    }
    if (*size == 0)
        return after_body(request);
    bool carry_on = take_piece(request, data, *size);
    *size = 0;
    return carry_on ? MHD_YES : MHD_NO;
}

void request_end(void *server, struct MHD_Connection *handle, void **context,
                 enum MHD_RequestTerminationCode why) {
    (void)server, (void)handle, (void)why;
    struct http_request *request = *context;
    if (!request)
        return;
    finish_sink(request, false);
    if (request->release)
        request->release(request->release_context);
    reply_discard(request);
    free(request->target);

    struct connection *connection = request->connection;
    *request = (struct http_request){.connection = connection};
    connection_enter(connection, PHASE_HEADERS, connection->server->limits.slow_seconds);
    *context = NULL;
}
