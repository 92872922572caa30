/* A request's target: its path, and its query parameters by name.
 *
 * libmicrohttpd's own decoding turns %2F into a separator and cuts text at %00, so the target is
 * decoded here. A query needs no allocation and no clean-up; it points into itself, so do not
 * copy one. Every problem is a 400 that names the parameter. Safe on any thread.
 */
#ifndef PERCWALK_API_QUERY_H
#define PERCWALK_API_QUERY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/problem.h"

#define QUERY_MAX_TARGET 4096
#define QUERY_MAX_PARAMETERS 16

struct query {
    const char *path; /* not decoded: no route or id has a character that needs escaping */
    size_t count;
    struct {
        const char *name;  /* in lower case */
        const char *value; /* valid UTF-8 */
    } parameters[QUERY_MAX_PARAMETERS];
    char text[QUERY_MAX_TARGET + 1];
};

/* A parameter with an empty value counts as absent. One given twice is refused, and a target that
 * is too long is a 414. */
bool query_parse(struct query *query, const char *target, struct problem *problem);

/* Refuses a parameter that is not among `known`, a list such as "after, wait". Names that start
 * with "_" pass, for clients that add one to defeat caches. */
bool query_check_names(const struct query *query, const char *known, struct problem *problem);

/* NULL if it is absent. */
const char *query_text(const struct query *query, const char *name);

/* These leave `value` alone if the parameter is absent. Counts may be written as 1e3 or 1000.0. */
bool query_count(const struct query *query, const char *name, uint64_t least, uint64_t most,
                 uint64_t *value, struct problem *problem);
bool query_seconds(const struct query *query, const char *name, double *value,
                   struct problem *problem);
bool query_time(const struct query *query, const char *name, int64_t *ms, struct problem *problem);

/* The index of the value, in any letter case, in a list such as "json, csv". */
bool query_choice(const struct query *query, const char *name, const char *choices, int *value,
                  struct problem *problem);

#endif
