/* Decides who gives way when something scarce, such as connections or waiting polls, is all taken.
 *
 * While there is room a client may have any amount. After that, one who holds little takes the
 * place of one who holds the most. Addresses are weighed first, as a client cannot make them up;
 * tokens then tell apart the users of one address. Safe on any thread.
 */
#ifndef PERCWALK_HTTP_SHARE_H
#define PERCWALK_HTTP_SHARE_H

#include <stdint.h>
#include <sys/socket.h>

#include "base/buffer.h"

/* Digests, good only for comparing. */
struct client {
    uint64_t address;
    uint64_t token; /* 0 for none */
};

/* Takes the headers X-Forwarded-For and Authorization, or NULL. The first is believed only from a
 * peer on loopback, and only its last address, which the proxy added. An IPv6 client is its /64. */
struct client share_identify(const struct sockaddr *peer, const char *forwarded_for,
                             const char *authorization);

/* Start from {0}, and add all the holders, those that are to give way soonest first. */
struct share {
    struct buffer holders;
    size_t count;
};

void share_add(struct share *share, struct client client, void *held);

/* What must be given up to `newcomer`; NULL if it has its share already, or for no memory. */
void *share_choose(struct share *share, struct client newcomer);

void share_free(struct share *share);

#endif
