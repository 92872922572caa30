/* Drains sockets that have had their last reply; see drain.h.
 *
 * Refusals come when memory is short, and libuv aborts if it cannot grow its table for a new
 * descriptor. So the sockets share one epoll descriptor, and keeping one allocates nothing.
 */
#include "http/drain.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

struct slot {
    int socket;
    uint64_t deadline; /* on the loop's clock; 0 if the slot is free */
};

struct drain {
    int epoll;
    uv_poll_t events;
    struct slot slots[DRAIN_MOST];
};

static void release(struct drain *drain, struct slot *slot) {
    /* Closing is not enough while another copy of the socket is open. */
    epoll_ctl(drain->epoll, EPOLL_CTL_DEL, slot->socket, NULL);
    close(slot->socket);
    slot->deadline = 0;
}

static void on_events(uv_poll_t *poll, int status, int events) {
    (void)status;
    (void)events;
    struct drain *drain = poll->data;
    struct epoll_event ready[DRAIN_MOST];
    char discarded[64 * 1024];
    for (int i = epoll_wait(drain->epoll, ready, DRAIN_MOST, 0) - 1; i >= 0; i--) {
        struct slot *slot = ready[i].data.ptr;
        ssize_t got = read(slot->socket, discarded, sizeof discarded);
        if (got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR))
            release(drain, slot);
    }
}

struct drain *drain_open(uv_loop_t *loop) {
    struct drain *drain = calloc(1, sizeof *drain);
    if (!drain)
        return NULL;
    drain->epoll = epoll_create1(EPOLL_CLOEXEC);
    if (drain->epoll < 0)
        goto free_drain;
    if (uv_poll_init(loop, &drain->events, drain->epoll) != 0)
        goto close_epoll;
    drain->events.data = drain;
    uv_poll_start(&drain->events, UV_READABLE, on_events);
    return drain;

close_epoll:
    close(drain->epoll);
free_drain:
    free(drain);
    return NULL;
}

void drain_keep(struct drain *drain, int socket, unsigned seconds) {
    struct slot *slot = drain->slots;
    while (slot->deadline)
        if (++slot == drain->slots + DRAIN_MOST)
            return;
    slot->socket = fcntl(socket, F_DUPFD_CLOEXEC, 0);
    if (slot->socket < 0)
        return;
    slot->deadline = uv_now(drain->events.loop) + (uint64_t)seconds * 1000;
    struct epoll_event event = {.events = EPOLLIN, .data.ptr = slot};
    if (epoll_ctl(drain->epoll, EPOLL_CTL_ADD, slot->socket, &event) != 0)
        release(drain, slot);
}

static void release_until(struct drain *drain, uint64_t time) {
    for (struct slot *slot = drain->slots; slot < drain->slots + DRAIN_MOST; slot++)
        if (slot->deadline && slot->deadline <= time)
            release(drain, slot);
}

void drain_sweep(struct drain *drain) {
    release_until(drain, uv_now(drain->events.loop));
}

static void on_closed(uv_handle_t *handle) {
    struct drain *drain = handle->data;
    close(drain->epoll);
    free(drain);
}

void drain_close(struct drain *drain) {
    release_until(drain, UINT64_MAX);
    uv_close((uv_handle_t *)&drain->events, on_closed);
}
