/* Runs libmicrohttpd on a libuv loop, with no thread of its own.
 *
 * It is run when its epoll descriptor is ready, when its next timeout is due, and on request:
 * resuming a connection signals nothing, and after the connection limit was hit it only listens
 * again on a further run.
 */
#include <limits.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/log.h"
#include "http/internal.h"

enum {
    SWEEP_MS = 500,
    REFUSAL_ROOM = 64, /* connections accepted past the limit, only to be told of it */
    OTHER_FILES = 128, /* descriptors left for the store, uploads and the loop itself */
    CLOSING_RUNS = 16, /* each serves a batch of connections */
};

static void on_timer(uv_timer_t *timer);

static void run(struct http_server *server) {
    uv_idle_stop(&server->wake);
    uv_timer_stop(&server->timer);
    MHD_run(server->daemon);

    MHD_UNSIGNED_LONG_LONG timeout;
    if (MHD_get_timeout(server->daemon, &timeout) != MHD_YES)
        return;
    /* A timer that restarts itself with no delay would starve the rest of libuv 1.44's loop. */
    if (timeout == 0)
        http_server_wake(server);
    else
        uv_timer_start(&server->timer, on_timer, timeout, 0);
}

static void on_events(uv_poll_t *poll, int status, int events) {
    (void)status;
    (void)events;
    run(poll->data);
}

static void on_wake(uv_idle_t *idle) {
    run(idle->data);
}

static void on_timer(uv_timer_t *timer) {
    run(timer->data);
}

static void on_sweep(uv_timer_t *timer) {
    struct http_server *server = timer->data;
    connections_sweep(server);
    drain_sweep(server->drain);
}

/* How many of the connections wanted fit the limit on open files, raised if it may be. */
static unsigned affordable_connections(unsigned wanted) {
    const rlim_t others = REFUSAL_ROOM + DRAIN_MOST + OTHER_FILES;
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0 || files.rlim_cur >= wanted + others)
        return wanted;

    struct rlimit raised = {wanted + others, files.rlim_max};
    if (raised.rlim_cur > raised.rlim_max)
        raised.rlim_cur = raised.rlim_max;
    if (setrlimit(RLIMIT_NOFILE, &raised) == 0)
        files = raised;

    rlim_t room = files.rlim_cur > others + 8 ? files.rlim_cur - others : 8;
    if (room >= wanted)
        return wanted;
    log_warning("the limit on open files (ulimit -n) leaves room for %u connections, not %u",
                (unsigned)room, wanted);
    return (unsigned)room;
}

static struct MHD_Daemon *start_daemon(struct http_server *server, int socket) {
    /* clang-format off */
    return MHD_start_daemon(
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, request_advance, server,
        MHD_OPTION_LISTEN_SOCKET, socket,
        MHD_OPTION_CONNECTION_LIMIT, server->limits.connections + REFUSAL_ROOM,
        MHD_OPTION_CONNECTION_TIMEOUT, server->limits.slow_seconds,
        MHD_OPTION_NOTIFY_CONNECTION, accept_notify, server,
        MHD_OPTION_URI_LOG_CALLBACK, request_begin, server,
        MHD_OPTION_NOTIFY_COMPLETED, request_end, server,
        MHD_OPTION_END);
    /* clang-format on */
}

static bool watch(struct http_server *server) {
    int epoll = MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    if (uv_poll_init(server->loop, &server->events, epoll) != 0)
        return false;
    uv_idle_init(server->loop, &server->wake);
    uv_timer_init(server->loop, &server->timer);
    uv_timer_init(server->loop, &server->sweep);
    server->events.data = server->wake.data = server->timer.data = server->sweep.data = server;
    server->open_handles = 4;

    uv_poll_start(&server->events, UV_READABLE, on_events);
    uv_timer_start(&server->sweep, on_sweep, SWEEP_MS, SWEEP_MS);
    http_server_wake(server);
    return true;
}

struct http_server *http_server_start(uv_loop_t *loop, const struct listener *listener,
                                      const struct http_limits *limits,
                                      void (*handler)(struct http_request *, void *context),
                                      void *context, struct problem *problem) {
    struct http_server *server = malloc(sizeof *server);
    if (!server)
        goto close_socket;
    *server = (struct http_server){.loop = loop,
                                   .limits = *limits,
                                   .handler = handler,
                                   .context = context,
                                   .on_wake = on_wake};
    server->limits.connections = affordable_connections(limits->connections);
    server->counts.connection_limit = server->limits.connections;

    server->no_memory = reply_prepare_no_memory();
    if (!server->no_memory)
        goto free_server;
    server->drain = drain_open(loop);
    if (!server->drain)
        goto free_reply;
    server->daemon = start_daemon(server, listener->socket);
    if (!server->daemon)
        goto close_drain;
    if (watch(server))
        return server;

    MHD_quiesce_daemon(server->daemon); /* gives the socket back */
    MHD_stop_daemon(server->daemon);
close_drain:
    drain_close(server->drain);
free_reply:
    MHD_destroy_response(server->no_memory);
free_server:
    free(server);
close_socket:
    close(listener->socket);
    problem_set(problem, 503, NULL, "cannot start the HTTP server: no memory or no descriptors");
    return NULL;
}

static void on_closed(uv_handle_t *handle) {
    struct http_server *server = handle->data;
    if (--server->open_handles == 0)
        free(server);
}

static void send_last_replies(struct http_server *server) {
    MHD_UNSIGNED_LONG_LONG timeout = 0;
    for (int i = 0; i < CLOSING_RUNS && timeout == 0; i++) {
        MHD_run(server->daemon);
        if (MHD_get_timeout(server->daemon, &timeout) != MHD_YES)
            break;
    }
}

void http_server_stop(struct http_server *server) {
    server->stopping = true;
    uv_close((uv_handle_t *)&server->events, on_closed);
    uv_close((uv_handle_t *)&server->wake, on_closed);
    uv_close((uv_handle_t *)&server->timer, on_closed);
    uv_close((uv_handle_t *)&server->sweep, on_closed);

    /* MHD_stop_daemon aborts the process if a connection is still suspended. */
    struct connection *connection;
    LIST_FOREACH(connection, &server->connections, link) {
        connection_interrupt(connection, HTTP_STOPPING);
    }
    send_last_replies(server);
    MHD_stop_daemon(server->daemon);
    MHD_destroy_response(server->no_memory);
    drain_close(server->drain);
}

struct http_counts http_server_counts(const struct http_server *server) {
    return server->counts;
}
