/* The rules of access; see access.h. Whenever the store cannot say, the answer is no. */
#include "access/access.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "access/origin.h"
#include "access/token.h"
#include "base/file.h"
#include "base/log.h"
#include "store/tokens.h"

/* The file comes first: a crash in between must not leave a token that nobody knows. */
static bool make_first_token(struct store *store, struct problem *problem) {
    struct token token;
    char path[PATH_MAX + sizeof ACCESS_FIRST_TOKEN], line[sizeof token.text + 1];
    if (!token_draw(&token, problem))
        return false;
    snprintf(path, sizeof path, "%s/" ACCESS_FIRST_TOKEN, store_folder(store));
    snprintf(line, sizeof line, "%s\n", token.text);
    if (!file_write_atomic(path, line, strlen(line), 0600, problem) ||
        !token_register(store, &token, "admin", ROLE_ADMIN, problem))
        return false;
    log_info("made a first token, for \"admin\": it is in %s (delete that file once you have it)",
             path);
    return true;
}

bool access_prepare(const struct access *access, struct problem *problem) {
    bool tokens;
    if (!origin_check_list(access->cors_origins, problem) ||
        !store_tokens_exist(access->store, &tokens, problem))
        return false;

    if (access->no_auth) {
        log_warning("access: open, by --no-auth; whoever can connect may do anything");
    } else if (access->loopback && !tokens) {
        log_info("access: open to this machine, until a token is added");
    } else {
        if (!tokens && !make_first_token(access->store, problem))
            return false;
        log_info("access: by token%s", access->anonymous_read ? ", but anyone may read" : "");
    }
    return true;
}

bool access_is_open(const struct access *access, bool *open, struct problem *problem) {
    bool tokens = true;
    if (access->loopback && !access->no_auth &&
        !store_tokens_exist(access->store, &tokens, problem))
        return false;
    *open = access->no_auth || !tokens;
    return true;
}

static bool identify_bearer(const struct access *access, const char *token, struct identity *who,
                            struct problem *problem) {
    size_t length = strlen(token);
    while (length > 0 && (token[length - 1] == ' ' || token[length - 1] == '\t'))
        length--;
    if (!token_identify(access->store, token, length, who, problem))
        return false;
    return who->signed_in ||
           problem_set(problem, 401, NULL,
                       "the token is not valid here, or has been revoked; the operator makes "
                       "tokens with `percwalk token add NAME`");
}

/* Browsers send no Origin when a page loads an image or a script, but do say where from. A link
 * that the user follows is harmless: the page that had it cannot read the reply. */
static bool is_foreign(const struct credentials *credentials) {
    if (credentials->origin)
        return !origin_is_own(credentials->origin, credentials->host);
    const char *site = credentials->fetch_site, *mode = credentials->fetch_mode;
    return site && (!strcmp(site, "cross-site") || !strcmp(site, "same-site")) &&
           !(mode && !strcmp(mode, "navigate"));
}

static bool admit_to_open(const struct access *access, const struct credentials *credentials,
                          struct identity *who, struct problem *problem) {
    const char *host = credentials->host, *origin = credentials->origin;
    if (host && !origin_host_trusted(host, access->hosts, !access->loopback))
        return problem_set(problem, 403, NULL,
                           "this server needs no token, so it does not answer to the host name "
                           "\"%.200s\"; use its address, list the name in --hosts, or add a token",
                           host);
    if (!is_foreign(credentials))
        *who = (struct identity){.name = IDENTITY_LOCAL, .role = ROLE_ADMIN};
    else if (origin && origin_listed(access->cors_origins, origin))
        who->role = ROLE_VIEWER;
    else
        return problem_set(problem, 403, NULL,
                           "this server needs no token, so it refuses web pages from other "
                           "origins; to let one read, list it in --cors-origins");
    return true;
}

/* The token in an Authorization header. NULL for other schemes, which may be a proxy's. */
static const char *bearer_token(const char *authorization) {
    if (!authorization || strncasecmp(authorization, "Bearer ", 7) != 0)
        return NULL;
    const char *token = authorization + 7 + strspn(authorization + 7, " ");
    return *token ? token : NULL;
}

bool access_identify(const struct access *access, const struct credentials *credentials,
                     struct identity *who, struct problem *problem) {
    *who = (struct identity){.role = ROLE_NONE};
    const char *token = bearer_token(credentials->authorization);
    if (token)
        return identify_bearer(access, token, who, problem);

    bool open;
    if (!access_is_open(access, &open, problem))
        return false;
    if (open)
        return admit_to_open(access, credentials, who, problem);
    if (access->anonymous_read)
        who->role = ROLE_VIEWER;
    return true;
}

bool access_require(const struct identity *who, enum role role, struct problem *problem) {
    if (who->role >= role)
        return true;
    if (!who->signed_in)
        return problem_set(problem, 401, NULL,
                           "this needs a token, sent as \"Authorization: Bearer TOKEN\"; the "
                           "operator makes one with `percwalk token add NAME`");
    return problem_set(problem, 403, NULL, "this needs the role %s, and the token of %s has %s",
                       role_name(role), who->name, role_name(who->role));
}
