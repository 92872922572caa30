/* HTTP transport: libmicrohttpd, driven by a libuv loop. It knows nothing of routes.
 *
 * The handler gets each request once its headers are in, and must do one of three things before
 * it returns: reply, receive the body, or defer. The same holds for the `end` of a body. A request
 * is gone once it has been replied to. Everything here belongs to the loop's thread.
 */
#ifndef PERCWALK_HTTP_HTTP_H
#define PERCWALK_HTTP_HTTP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <uv.h>

#include "base/buffer.h"
#include "base/problem.h"
#include "http/listener.h"
#include "http/share.h"

struct http_server;
struct http_request;

/* ---- The server ----------------------------------------------------------------------------- */

struct http_limits {
    unsigned connections;   /* lowered, with a warning, if the process may not open so many */
    unsigned slow_seconds;  /* for the headers to arrive, and of silence in a body or a reply */
    unsigned slowest_bytes; /* a second, that a body or a reply must average after that */
};

struct http_counts {
    unsigned connections;
    unsigned connection_limit;
    uint64_t replies[6]; /* by the first digit of the status */
    uint64_t dropped;    /* connections closed for being slow, or to make room */
};

/* Takes over the listener's socket, even if it fails. */
struct http_server *http_server_start(uv_loop_t *loop, const struct listener *listener,
                                      const struct http_limits *limits,
                                      void (*handler)(struct http_request *, void *context),
                                      void *context, struct problem *problem);

/* Interrupts deferred requests, sends what can be sent at once, and closes every connection. No
 * callback follows. The server is freed on the loop's next turn. */
void http_server_stop(struct http_server *server);

struct http_counts http_server_counts(const struct http_server *server);

/* ---- Reading a request ---------------------------------------------------------------------- */

const char *http_method(const struct http_request *request);

/* The path and query as the client sent them, not decoded. */
const char *http_target(const struct http_request *request);

/* NULL if it is absent. */
const char *http_header(const struct http_request *request, const char *name);

struct client http_client(const struct http_request *request);

/* The length that the client declared, or 0: a chunked body declares none. */
uint64_t http_body_length(const struct http_request *request);

/* Calls `release` when the request is gone, however it ends. */
void http_on_release(struct http_request *request, void (*release)(void *context), void *context);

/* Where a body goes. Exactly one of `end` and `abort` is called, last. */
struct http_sink {
    /* Takes the next piece. On failure the client gets the problem. */
    bool (*write)(void *context, const void *data, size_t size, struct problem *problem);
    /* The body is whole: reply or defer. */
    void (*end)(void *context);
    /* The client has gone, the body is too long or `write` failed: clean up, and do not reply. */
    void (*abort)(void *context);
};

/* Streams the body to `sink`, which must outlive it. Past `limit` bytes the client gets a 413. */
void http_receive(struct http_request *request, uint64_t limit, const struct http_sink *sink,
                  void *context);

/* ---- Replying ------------------------------------------------------------------------------- */

/* Adds a header to the reply to come. Control characters in the value become spaces. */
void http_set_header(struct http_request *request, const char *name, const char *value);

/* Takes over `body`; if that has failed, the reply is a 503. */
void http_reply(struct http_request *request, int status, const char *type, struct buffer *body);

/* For bytes that outlive the server. With no body, `type` and `data` are NULL. A 304 needs its
 * ETag set. */
void http_reply_static(struct http_request *request, int status, const char *type, const void *data,
                       size_t size);

/* An RFC 9457 document. A 429 or 503 carries Retry-After. */
void http_reply_problem(struct http_request *request, const struct problem *problem);

enum http_interruption { HTTP_DEADLINE, HTTP_HANG_UP, HTTP_DISPLACED, HTTP_STOPPING };

/* Keeps a request whose body has been received, to reply later. If there has been no reply when
 * `seconds` have passed, the client has hung up, its connection is wanted for another client or the
 * server stops, `interrupt` is called and must reply; after a deadline it may defer again. Once the
 * server is stopping, this replies 503 and returns false. */
bool http_defer(struct http_request *request, double seconds,
                void (*interrupt)(void *context, enum http_interruption why), void *context);

#endif
