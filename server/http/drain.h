/* Lets a refusal reach a client that is still sending.
 *
 * Closing a socket with unread bytes resets it, and the client then loses the reply. So such a
 * socket is kept for a while, and what arrives is thrown away. On the loop's thread.
 */
#ifndef PERCWALK_HTTP_DRAIN_H
#define PERCWALK_HTTP_DRAIN_H

#include <uv.h>

#define DRAIN_MOST 64

/* NULL for no memory or no descriptors. */
struct drain *drain_open(uv_loop_t *loop);

/* Closes every socket. It is freed on the loop's next turn. */
void drain_close(struct drain *drain);

/* Keeps a copy of `socket` until its peer closes or `seconds` pass, unless too many are kept. */
void drain_keep(struct drain *drain, int socket, unsigned seconds);

/* Closes the sockets whose time is up. Call it now and then. */
void drain_sweep(struct drain *drain);

#endif
