/* Reads the Host and Origin headers, by which a browser says whose page is asking. Names compare
 * in any letter case. Safe on any thread. */
#ifndef PERCWALK_ACCESS_ORIGIN_H
#define PERCWALK_ACCESS_ORIGIN_H

#include <stdbool.h>

#include "base/problem.h"

/* Checks --cors-origins: "*", or origins such as "https://wall.example:3000", between commas. */
bool origin_check_list(const char *list, struct problem *problem);

/* Whether such a list, which may be NULL, has the origin. */
bool origin_listed(const char *list, const char *origin);

/* Whether a page from `origin` was served by `host`, a Host header. */
bool origin_is_own(const char *origin, const char *host);

/* Whether a stranger's name server cannot have pointed a Host header's name at us: it is an
 * address, localhost, or in `list`. With `local_network`, a name with no dot passes too. */
bool origin_host_trusted(const char *host, const char *list, bool local_network);

#endif
