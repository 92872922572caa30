/* The one error type. The API turns it into an RFC 9457 document, the commands into a message
 * and an exit status.
 *
 * A problem is a plain value that owns nothing. Functions that can fail take one as their last
 * argument, return false or NULL, and leave it alone when they succeed. The setters return false,
 * so that `return problem_set(...)` ends such a function.
 */
#ifndef PERCWALK_BASE_PROBLEM_H
#define PERCWALK_BASE_PROBLEM_H

#include <percwalk.h>
#include <stdbool.h>

struct problem {
    int status;       /* the HTTP status */
    char field[96];   /* the field to blame, or "" */
    char detail[768]; /* what went wrong and what to change; always valid UTF-8 */
};

/* `field` may be NULL. The arguments may point into the problem itself, to add context to it. */
bool problem_set(struct problem *problem, int status, const char *field, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* 503: an allocation failed. */
bool problem_no_memory(struct problem *problem);

/* The formatted text, then what `error` means: 507 for a full disk, 503 for no memory, else 500. */
bool problem_from_errno(struct problem *problem, int error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The engine's message: 422 if the plan is to blame, 503 for no memory, else 500. */
bool problem_from_engine(struct problem *problem, pw_status status);

#endif
