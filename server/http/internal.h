/* What the files of server/http share: the server, its connections and their requests.
 * Calls go from server.c to accept.c, request.c, reply.c and connection.c, and never back. */
#ifndef PERCWALK_HTTP_INTERNAL_H
#define PERCWALK_HTTP_INTERNAL_H

#include <microhttpd.h>
#include <sys/queue.h>

#include "http/drain.h"
#include "http/http.h"

enum { KNOWN_LENGTHS = 4096 };

/* Of the body of a recent reply with an ETag. */
struct known_length {
    uint64_t key; /* from the target and the tag */
    uint64_t length;
};

struct http_server {
    uv_loop_t *loop;
    struct MHD_Daemon *daemon;
    struct MHD_Response *no_memory; /* made beforehand, for when no other reply can be */
    struct http_limits limits;
    void (*handler)(struct http_request *request, void *context);
    void *context;

    uv_poll_t events; /* libmicrohttpd's epoll descriptor */
    uv_idle_t wake;   /* runs it on the loop's next turn */
    uv_idle_cb on_wake;
    uv_timer_t timer; /* runs it when it has a timeout due */
    uv_timer_t sweep;
    int open_handles;

    LIST_HEAD(, connection) connections;
    struct drain *drain;
    struct http_counts counts;
    struct known_length lengths[KNOWN_LENGTHS];
    bool stopping;
};

enum phase {
    PHASE_HEADERS, /* also that of an idle connection */
    PHASE_BODY,
    PHASE_WHOLE, /* all of the request is in, and the handler has it */
    PHASE_DEFERRED,
    PHASE_REPLY
};

struct http_request {
    struct connection *connection;
    enum phase phase;
    uint64_t since; /* the loop's time when the phase began */
    char *target;
    const char *method;
    struct client client;
    bool handled;

    const struct http_sink *sink; /* NULL once it has had its `end` or `abort` */
    void *sink_context;
    uint64_t received, limit;

    void (*interrupt)(void *context, enum http_interruption why);
    void *interrupt_context;
    bool suspended;

    struct buffer headers; /* of the reply: names and values, each with its terminator */
    struct MHD_Response *response;
    int status;
    size_t reply_size;

    void (*release)(void *context);
    void *release_context;
};

struct connection {
    struct http_server *server;
    struct MHD_Connection *handle;
    int socket;
    uv_timer_t deadline; /* of the request's present phase */
    bool dropped;
    bool closing; /* once its reply has been sent */
    bool unread;  /* it was answered while the client may still have been sending */
    struct http_request request;
    LIST_ENTRY(connection) link;
};

/* Has libmicrohttpd run soon, for what its descriptor does not signal. */
static inline void http_server_wake(struct http_server *server) {
    if (!server->stopping)
        uv_idle_start(&server->wake, server->on_wake);
}

static inline bool http_server_is_crowded(const struct http_server *server) {
    return server->counts.connections > server->limits.connections;
}

/* libmicrohttpd's notice that a connection has opened or closed. */
void accept_notify(void *server, struct MHD_Connection *handle, void **socket_context,
                   enum MHD_ConnectionNotificationCode code);

/* Starts a phase, which must end within `seconds`. */
void connection_enter(struct connection *connection, enum phase phase, double seconds);

/* Sets the phase's deadline to what a client is allowed for moving `bytes` in it. */
void connection_allow(struct connection *connection, uint64_t bytes);

/* Does nothing unless its request is deferred. */
void connection_interrupt(struct connection *connection, enum http_interruption why);

/* Whether there is room for its request, once idle connections have been dropped and, if need be,
 * one has been taken from a client that holds more. */
bool connection_make_room(struct connection *newcomer);

/* Drops idle connections in a crowd, and looks for clients that have hung up unnoticed. */
void connections_sweep(struct http_server *server);

/* libmicrohttpd's callbacks: a request's first line, its headers and body, and its end. */
void *request_begin(void *server, const char *target, struct MHD_Connection *handle);
enum MHD_Result request_advance(void *server, struct MHD_Connection *handle, const char *url,
                                const char *method, const char *version, const char *data,
                                size_t *size, void **context);
void request_end(void *server, struct MHD_Connection *handle, void **context,
                 enum MHD_RequestTerminationCode why);

/* The server's `no_memory`. */
struct MHD_Response *reply_prepare_no_memory(void);

/* Keeps `response`, which is NULL for no memory, until libmicrohttpd will take it. */
void reply_keep(struct http_request *request, int status, const char *type,
                struct MHD_Response *response, size_t size);

/* Hands the reply that has been made to libmicrohttpd, and forgets it. */
enum MHD_Result reply_send(struct http_request *request);

/* Forgets a reply that has not been sent, and its headers. */
void reply_discard(struct http_request *request);

#endif
