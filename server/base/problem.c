/* Filling in problems. Safe on any thread; nothing here allocates. */
#include "base/problem.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"

bool problem_set(struct problem *problem, int status, const char *field, const char *format, ...) {
    struct problem made = {.status = status};
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(made.detail, sizeof made.detail, format, arguments);
    va_end(arguments);
    (void)snprintf(made.field, sizeof made.field, "%s", field ? field : "");

    /* Users' text may be malformed, or have been cut in mid-character just now. */
    utf8_repair(made.detail);
    utf8_repair(made.field);
    *problem = made;
    return false;
}

bool problem_no_memory(struct problem *problem) {
    return problem_set(problem, 503, NULL, "out of memory; try again later");
}

static int status_of_errno(int error) {
    if (error == ENOSPC || error == EDQUOT || error == EFBIG)
        return 507;
    return error == ENOMEM ? 503 : 500;
}

bool problem_from_errno(struct problem *problem, int error, const char *format, ...) {
    char context[sizeof problem->detail - 128];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);

    char space[126];
    return problem_set(problem, status_of_errno(error), NULL, "%s: %s", context,
                       strerror_r(error, space, sizeof space));
}

bool problem_from_engine(struct problem *problem, pw_status status) {
    int http = 500;
    if (status == PW_NO_MEMORY)
        http = 503;
    else if (status == PW_INVALID || status == PW_MEMORY_LIMIT || status == PW_NO_SURVIVORS ||
             status == PW_TOO_LARGE)
        http = 422;
    return problem_set(problem, http, NULL, "%s", pw_status_message(status));
}
