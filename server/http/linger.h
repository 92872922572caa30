/* Lets a refusal reach a client that is still sending.
 *
 * Closing a socket with unread bytes resets it, and the client then loses the reply. So such a
 * socket is kept for a while, and what arrives is thrown away. On the loop's thread.
 */
#ifndef PERCWALK_HTTP_LINGER_H
#define PERCWALK_HTTP_LINGER_H

#include <sys/queue.h>
#include <uv.h>

#define LINGER_MOST 64

/* Start from {0}. */
struct lingerers {
    LIST_HEAD(, lingerer) list;
    unsigned count;
};

/* Keeps a copy of `socket` until its peer closes or `seconds` pass, unless too many are kept. */
void linger_start(struct lingerers *all, uv_loop_t *loop, int socket, unsigned seconds);

void linger_end_all(struct lingerers *all);

#endif
