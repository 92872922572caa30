/* Compares hosts and origins; see origin.h. */
#include "access/origin.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

#include "base/words.h"

/* What follows the scheme, or NULL if there is none. */
static const char *skip_scheme(const char *origin) {
    if (!strncasecmp(origin, "http://", 7))
        return origin + 7;
    return strncasecmp(origin, "https://", 8) ? NULL : origin + 8;
}

/* An origin has no path, but people paste one with a final slash. */
static struct word without_slash(struct word origin) {
    if (origin.text[origin.length - 1] == '/')
        origin.length--;
    return origin;
}

bool origin_check_list(const char *list, struct problem *problem) {
    for (struct word item; words_next(&list, &item);) {
        if (word_is(item, "*"))
            continue;
        struct word origin = without_slash(item);
        const char *host = skip_scheme(origin.text), *end = origin.text + origin.length;
        if (!host || host >= end || host + strcspn(host, "/*?# ") < end)
            return problem_set(problem, 400, "cors-origins",
                               "--cors-origins takes origins such as https://wall.example:3000, "
                               "with a scheme and no path, or *; not \"%.*s\"",
                               (int)item.length, item.text);
    }
    return true;
}

bool origin_listed(const char *list, const char *origin) {
    for (struct word item; words_next(&list, &item);)
        if (word_is(item, "*") || word_is(without_slash(item), origin))
            return true;
    return false;
}

bool origin_is_own(const char *origin, const char *host) {
    const char *authority = skip_scheme(origin);
    return authority && host && !strcasecmp(authority, host);
}

/* Copies a Host header's name, without its port. False if the header is malformed. */
static bool host_name(const char *host, char *name, size_t capacity) {
    const char *bracket = host[0] == '[' ? strchr(host, ']') : NULL;
    size_t length = bracket ? (size_t)(bracket + 1 - host) : strcspn(host, ":");
    const char *port = host + length;
    if (length == 0 || length >= capacity ||
        (*port && (*port != ':' || port[1 + strspn(port + 1, "0123456789")])))
        return false;
    memcpy(name, host, length);
    name[length] = '\0';
    return true;
}

static bool is_address(const char *name) {
    struct in_addr address;
    size_t length = strlen(name);
    if (name[0] == '[')
        return strspn(name + 1, "0123456789abcdefABCDEF:.") + 2 == length &&
               name[length - 1] == ']';
    return inet_pton(AF_INET, name, &address) == 1;
}

bool origin_host_trusted(const char *host, const char *list, bool local_network) {
    char name[256];
    if (!host_name(host, name, sizeof name))
        return false;
    return is_address(name) || !strcasecmp(name, "localhost") || words_index(list, name) >= 0 ||
           words_index(list, host) >= 0 || (local_network && !strchr(name, '.'));
}
