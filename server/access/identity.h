/* Who is asking, and what they may do. Plain values, safe on any thread. */
#ifndef PERCWALK_ACCESS_IDENTITY_H
#define PERCWALK_ACCESS_IDENTITY_H

#include <stdbool.h>

#include "base/problem.h"

#define IDENTITY_NAME_SIZE 65 /* with the terminator */

/* The owner of all that is submitted while the server is open. */
#define IDENTITY_LOCAL "local"

/* Each role may do all that the ones before it may. */
enum role { ROLE_NONE, ROLE_VIEWER, ROLE_USER, ROLE_ADMIN };

struct identity {
    char name[IDENTITY_NAME_SIZE]; /* "" for an anonymous reader */
    enum role role;
    bool signed_in;
};

/* NULL for ROLE_NONE. */
const char *role_name(enum role role);

/* ROLE_NONE if there is no such role. */
enum role role_from_name(const char *name);

/* The one owner that "all" means for them, in a report of usage or a deletion by date. NULL for an
 * admin, for whom it means everyone. */
const char *identity_scope(const struct identity *who);

/* Only its owner or an admin may change a thing: otherwise a 403. `what` is "job", say. */
bool identity_may_change(const struct identity *who, const char *what, const char *owner,
                         struct problem *problem);

#endif
