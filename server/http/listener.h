/* The listening socket, IPv4 or IPv6. Opening it may block on a name lookup. */
#ifndef PERCWALK_HTTP_LISTENER_H
#define PERCWALK_HTTP_LISTENER_H

#include <stdbool.h>

#include "base/problem.h"

struct listener {
    int socket;
    bool loopback; /* only this machine can connect */
    char url[96];  /* with the port that was really bound, as in "http://[::1]:8080" */
};

/* `address` is "HOST:PORT", "[IPV6]:PORT", ":PORT" for every address, or "PORT" for loopback.
 * Port 0 takes any free port. The status is 400 if the address is malformed. */
bool listener_open(const char *address, struct listener *listener, struct problem *problem);

#endif
