/* Roles, and the rule on who may change what. Safe on any thread. */
#include "access/identity.h"

#include <string.h>

static const char *const NAMES[] = {
    [ROLE_NONE] = NULL, [ROLE_VIEWER] = "viewer", [ROLE_USER] = "user", [ROLE_ADMIN] = "admin"};

const char *role_name(enum role role) {
    return NAMES[role];
}

enum role role_from_name(const char *name) {
    for (enum role role = ROLE_VIEWER; role <= ROLE_ADMIN; role++)
        if (!strcmp(name, NAMES[role]))
            return role;
    return ROLE_NONE;
}

const char *identity_scope(const struct identity *who) {
    return who->role == ROLE_ADMIN ? NULL : who->name;
}

bool identity_may_change(const struct identity *who, const char *what, const char *owner,
                         struct problem *problem) {
    if (who->role == ROLE_ADMIN || (who->role == ROLE_USER && owner && !strcmp(owner, who->name)))
        return true;
    return problem_set(problem, 403, NULL,
                       "this %s belongs to %s: only its owner or an admin may change it", what,
                       owner ? owner : "nobody");
}
