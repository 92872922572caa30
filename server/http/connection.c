/* Keeps clients from holding on to the server: every phase of a connection has a deadline.
 *
 * libmicrohttpd's own timeout counts only silence, so a trickle of bytes outlives it, and it
 * neither times out nor watches a suspended connection. On the loop's thread.
 */
#include "http/internal.h"

#include <poll.h>
#include <sys/socket.h>

/* In a crowd, how long a connection may go without making a request. */
enum { GRACE_MS = 1000 };

/* libmicrohttpd has no call to close a connection, but does so once its socket is shut down. */
static void drop(struct connection *connection) {
    if (connection->dropped)
        return;
    connection->dropped = true;
    connection->server->counts.connections--;
    connection->server->counts.dropped++;
    shutdown(connection->socket, SHUT_RDWR);
}

void connection_interrupt(struct connection *connection, enum http_interruption why) {
    struct http_request *request = &connection->request;
    if (request->phase == PHASE_DEFERRED)
        request->interrupt(request->interrupt_context, why);
}

static void on_deadline(uv_timer_t *timer) {
    struct connection *connection = timer->data;
    if (connection->request.phase == PHASE_DEFERRED)
        connection_interrupt(connection, HTTP_DEADLINE);
    else
        drop(connection);
}

void connection_enter(struct connection *connection, enum phase phase, double seconds) {
    /* The loop's clock stands still while a handler works, which is not the client's time. */
    uv_update_time(connection->server->loop);
    connection->request.phase = phase;
    connection->request.since = uv_now(connection->server->loop);
    uv_timer_start(&connection->deadline, on_deadline, (uint64_t)(seconds * 1000) + 1, 0);
}

void connection_allow(struct connection *connection, uint64_t bytes) {
    const struct http_server *server = connection->server;
    uint64_t seconds = server->limits.slow_seconds + bytes / server->limits.slowest_bytes;
    uint64_t end = connection->request.since + seconds * 1000;
    uint64_t now = uv_now(server->loop);
    uv_timer_start(&connection->deadline, on_deadline, end > now ? end - now : 0, 0);
}

static bool past_grace(const struct connection *connection) {
    return uv_now(connection->server->loop) - connection->request.since >= GRACE_MS;
}

static void drop_idle(struct http_server *server) {
    struct connection *connection;
    LIST_FOREACH(connection, &server->connections, link) {
        if (connection->request.phase == PHASE_HEADERS && past_grace(connection))
            drop(connection);
    }
}

static void displace(struct connection *connection) {
    connection->closing = true;
    if (connection->request.phase == PHASE_DEFERRED)
        connection_interrupt(connection, HTTP_DISPLACED);
    else
        drop(connection);
}

/* Only requests under way are held against a newcomer: in a crowd the other connections soon go. */
bool connection_make_room(struct connection *newcomer) {
    struct http_server *server = newcomer->server;
    if (!http_server_is_crowded(server))
        return true;
    drop_idle(server);

    struct share share = {0};
    struct connection *other;
    LIST_FOREACH(other, &server->connections, link) { /* newest first, having least to lose */
        if (other->request.handled && other != newcomer && !other->dropped && !other->closing)
            share_add(&share, other->request.client, other);
    }
    bool has_room = share.count < server->limits.connections;
    other = has_room ? NULL : share_choose(&share, newcomer->request.client);
    share_free(&share);
    if (other)
        displace(other);
    return has_room || other;
}

static bool hung_up(const struct connection *connection) {
    struct pollfd events = {.fd = connection->socket, .events = POLLRDHUP};
    return poll(&events, 1, 0) > 0;
}

static bool all_read(const struct connection *connection) {
    char byte;
    return recv(connection->socket, &byte, 1, MSG_PEEK | MSG_DONTWAIT) <= 0;
}

void connections_sweep(struct http_server *server) {
    if (http_server_is_crowded(server))
        drop_idle(server);

    /* Edge-triggered libmicrohttpd also misses a hang-up that arrives with the last bytes. */
    MHD_UNSIGNED_LONG_LONG timeout;
    bool caught_up = MHD_get_timeout(server->daemon, &timeout) != MHD_YES || timeout > 0;
    struct connection *connection;
    LIST_FOREACH(connection, &server->connections, link) {
        enum phase phase = connection->request.phase;
        if (phase == PHASE_DEFERRED && hung_up(connection))
            connection_interrupt(connection, HTTP_HANG_UP);
        else if (phase == PHASE_BODY && caught_up && hung_up(connection) && all_read(connection))
            drop(connection);
    }
}
