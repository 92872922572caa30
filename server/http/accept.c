/* Makes and frees the state of each connection that libmicrohttpd accepts. On the loop thread. */
#include <stdlib.h>
#include <sys/socket.h>

#include "http/internal.h"

static struct connection *open_connection(struct http_server *server,
                                          struct MHD_Connection *handle) {
    int socket = MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    struct connection *connection = malloc(sizeof *connection);
    if (!connection) {
        shutdown(socket, SHUT_RDWR);
        return NULL;
    }
    *connection = (struct connection){.server = server, .handle = handle, .socket = socket};
    connection->request.connection = connection;
    uv_timer_init(server->loop, &connection->deadline);
    connection->deadline.data = connection;
    connection_enter(connection, PHASE_HEADERS, server->limits.slow_seconds);

    LIST_INSERT_HEAD(&server->connections, connection, link);
    server->counts.connections++;
    return connection;
}

static void on_closed(uv_handle_t *handle) {
    free(handle->data);
}

static void close_connection(struct connection *connection) {
    struct http_server *server = connection->server;
    void *request = &connection->request;
    request_end(server, connection->handle, &request, MHD_REQUEST_TERMINATED_WITH_ERROR);

    if (connection->unread && !connection->dropped && !server->stopping)
        drain_keep(server->drain, connection->socket, server->limits.slow_seconds);
    if (!connection->dropped)
        server->counts.connections--;
    LIST_REMOVE(connection, link);
    uv_close((uv_handle_t *)&connection->deadline, on_closed);
    http_server_wake(server);
}

void accept_notify(void *server, struct MHD_Connection *handle, void **socket_context,
                   enum MHD_ConnectionNotificationCode code) {
    if (code == MHD_CONNECTION_NOTIFY_STARTED)
        *socket_context = open_connection(server, handle);
    else if (*socket_context)
        close_connection(*socket_context);
}
