/* Drains sockets that have had their last reply; see linger.h. */
#include "http/linger.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

struct lingerer {
    struct lingerers *all;
    int socket;
    uv_poll_t poll;
    uv_timer_t deadline;
    int open_handles;
    LIST_ENTRY(lingerer) link;
};

static void on_closed(uv_handle_t *handle) {
    struct lingerer *lingerer = handle->data;
    if (--lingerer->open_handles == 0)
        free(lingerer);
}

static void end(struct lingerer *lingerer) {
    LIST_REMOVE(lingerer, link);
    lingerer->all->count--;
    uv_close((uv_handle_t *)&lingerer->deadline, on_closed);
    uv_close((uv_handle_t *)&lingerer->poll, on_closed);
    close(lingerer->socket);
}

static void on_deadline(uv_timer_t *timer) {
    end(timer->data);
}

static void on_readable(uv_poll_t *poll, int status, int events) {
    (void)events;
    struct lingerer *lingerer = poll->data;
    char discarded[64 * 1024];
    ssize_t got = status < 0 ? 0 : read(lingerer->socket, discarded, sizeof discarded);
    if (got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR))
        end(lingerer);
}

void linger_start(struct lingerers *all, uv_loop_t *loop, int socket, unsigned seconds) {
    struct lingerer *lingerer = all->count < LINGER_MOST ? calloc(1, sizeof *lingerer) : NULL;
    if (!lingerer)
        return;
    lingerer->socket = fcntl(socket, F_DUPFD_CLOEXEC, 0);
    if (lingerer->socket < 0)
        goto free_lingerer;
    if (uv_poll_init_socket(loop, &lingerer->poll, lingerer->socket) != 0)
        goto close_socket;

    uv_timer_init(loop, &lingerer->deadline);
    lingerer->poll.data = lingerer->deadline.data = lingerer;
    lingerer->open_handles = 2;
    lingerer->all = all;
    LIST_INSERT_HEAD(&all->list, lingerer, link);
    all->count++;
    uv_poll_start(&lingerer->poll, UV_READABLE, on_readable);
    uv_timer_start(&lingerer->deadline, on_deadline, (uint64_t)seconds * 1000, 0);
    return;

close_socket:
    close(lingerer->socket);
free_lingerer:
    free(lingerer);
}

void linger_end_all(struct lingerers *all) {
    while (!LIST_EMPTY(&all->list))
        end(LIST_FIRST(&all->list));
}
