/* The body of a bulk request: what to do, and to which jobs or studies.
 *
 * Nothing is selected by default, so no slip can mean "everything". Problems are as for specs.
 * Safe on any thread.
 */
#ifndef PERCWALK_API_SELECTION_H
#define PERCWALK_API_SELECTION_H

#include "jobs/group.h"

struct selection {
    enum group_action action;
    json_t *ids;                /* an array of strings, no two alike; NULL to select by date */
    int64_t ended_before;       /* milliseconds since 1970 */
    char owner[JOB_OWNER_SIZE]; /* "" if none is given */
    bool dry_run;
};

/* On success, release `ids` with json_decref. */
bool selection_parse(const char *text, size_t size, struct selection *selection,
                     struct problem *problem);

/* "delete" or "cancel". */
const char *selection_verb(const struct selection *selection);

#endif
