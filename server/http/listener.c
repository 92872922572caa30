/* Opens the listening socket here rather than in libmicrohttpd, to say why that failed and to
 * know the address before anything is served. Safe on any thread. */
#include "http/listener.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

struct endpoint {
    char host[256]; /* "" for every address */
    const char *port;
};

static bool is_port(const char *text) {
    size_t digits = strspn(text, "0123456789");
    return digits >= 1 && digits <= 5 && !text[digits] && strtol(text, NULL, 10) <= 65535;
}

static bool split(const char *address, struct endpoint *endpoint) {
    const char *colon = strrchr(address, ':');
    const char *host = colon ? address : "127.0.0.1";
    size_t length = colon ? (size_t)(colon - address) : strlen(host);
    endpoint->port = colon ? colon + 1 : address;

    if (length > 2 && host[0] == '[' && host[length - 1] == ']') {
        host++;
        length -= 2;
    } else if (memchr(host, ':', length)) {
        return false;
    }
    if (length >= sizeof endpoint->host)
        return false;
    memcpy(endpoint->host, host, length);
    endpoint->host[length] = '\0';
    return is_port(endpoint->port);
}

/* The socket, or -1 with errno set. */
static int listen_on(const struct addrinfo *address) {
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return -1;
    const int on = 1, off = 0, idle_seconds = 60;
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    /* Connections inherit these. Probes keep a long poll alive through firewalls, and show when
     * its client has vanished. */
    setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPIDLE, &idle_seconds, sizeof idle_seconds);
    if (address->ai_family == AF_INET6) /* so that [::] takes IPv4 too, on every system */
        setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off);
    if (bind(fd, address->ai_addr, address->ai_addrlen) == 0 && listen(fd, SOMAXCONN) == 0)
        return fd;
    int error = errno;
    close(fd);
    errno = error;
    return -1;
}

/* Tries the family that is preferred, then the other unless that would only hide a busy port. */
static int listen_on_any(const struct addrinfo *addresses, int preferred) {
    for (int pass = 0; pass < 2; pass++) {
        for (const struct addrinfo *address = addresses; address; address = address->ai_next) {
            if ((address->ai_family == preferred) != (pass == 0))
                continue;
            int fd = listen_on(address);
            if (fd >= 0 || errno == EADDRINUSE)
                return fd;
        }
    }
    return -1;
}

static bool describe(struct listener *listener) {
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } bound;
    memset(&bound, 0, sizeof bound);
    socklen_t size = sizeof bound;
    char host[64], port[8];
    if (getsockname(listener->socket, &bound.any, &size) != 0 ||
        getnameinfo(&bound.any, size, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0)
        return false;

    bool v6 = bound.any.sa_family == AF_INET6;
    listener->loopback = v6 ? IN6_IS_ADDR_LOOPBACK(&bound.v6.sin6_addr)
                            : ntohl(bound.v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
    snprintf(listener->url, sizeof listener->url, v6 ? "http://[%s]:%s" : "http://%s:%s", host,
             port);
    return true;
}

bool listener_open(const char *address, struct listener *listener, struct problem *problem) {
    struct endpoint endpoint;
    if (!split(address, &endpoint))
        return problem_set(problem, 400, "listen",
                           "--listen takes HOST:PORT, such as 127.0.0.1:8080, 0.0.0.0:8080 or "
                           "[::1]:8080, not \"%s\"",
                           address);

    const char *host = endpoint.host[0] ? endpoint.host : NULL;
    const struct addrinfo hints = {.ai_flags = AI_PASSIVE | AI_NUMERICSERV,
                                   .ai_socktype = SOCK_STREAM};
    struct addrinfo *addresses;
    int status = getaddrinfo(host, endpoint.port, &hints, &addresses);
    if (status != 0)
        return problem_set(problem, 400, "listen", "cannot listen on %s: %s", address,
                           gai_strerror(status));

    /* A name means its IPv4 address if it has one; no name means both families. */
    listener->socket = listen_on_any(addresses, host ? AF_INET : AF_INET6);
    bool listening = listener->socket >= 0 && describe(listener);
    int error = errno;
    freeaddrinfo(addresses);
    if (listening)
        return true;
    if (listener->socket >= 0)
        close(listener->socket);
    return problem_set(problem, 500, "listen", "cannot listen on %s: %s; give another --listen",
                       address, strerror(error));
}
