/* Decides who a request comes from. On the store's thread.
 *
 * A server is open if it listens on loopback and has no tokens, or if the operator says so. Then
 * a request needs no token, so what a browser sends is vetted instead: pages from other origins,
 * and host names that a stranger could have pointed at this machine, are refused.
 */
#ifndef PERCWALK_ACCESS_ACCESS_H
#define PERCWALK_ACCESS_ACCESS_H

#include "access/identity.h"
#include "store/store.h"

#define ACCESS_FIRST_TOKEN "admin-token" /* a file in the data folder */

/* The options are as in api.h. */
struct access {
    struct store *store;
    bool loopback;
    bool no_auth;
    bool anonymous_read;
    const char *cors_origins;
    const char *hosts;
};

/* A request's headers, each NULL if it is absent. */
struct credentials {
    const char *authorization;
    const char *host;
    const char *origin;
    const char *fetch_site, *fetch_mode; /* Sec-Fetch-Site and Sec-Fetch-Mode */
};

/* Logs who may come in. If nobody could, first makes an admin's token and says where it is. */
bool access_prepare(const struct access *access, struct problem *problem);

bool access_is_open(const struct access *access, bool *open, struct problem *problem);

/* Fails with 401 for a token that is not valid, or with 403 for a foreign page or host name. With
 * no token, on a server that wants one, it succeeds with ROLE_NONE. */
bool access_identify(const struct access *access, const struct credentials *credentials,
                     struct identity *who, struct problem *problem);

/* Fails with 401 if a token could help, else with 403. */
bool access_require(const struct identity *who, enum role role, struct problem *problem);

#endif
