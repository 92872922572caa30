/* What a physicist should know before quoting a result, whatever its method.
 *
 * Clients act on the codes, so those never change. A message says what is wrong and what to do.
 */
#ifndef ENGINE_WARNINGS_H
#define ENGINE_WARNINGS_H

#include "percwalk.h"

/* What the warnings need to know that is not in the tally. */
struct circumstances {
    const pw_plan *plan;
    double bias_limit;  /* 0 unless the job chose its walk time */
    bool finished;      /* no more units will come */
    bool provisional;   /* the tally is a trial's */
    bool mixed_streams; /* some units were made by a release with other random streams */
};

__attribute__((format(printf, 3, 4))) void pw_warn(pw_result *result, const char *code,
                                                   const char *format, ...);

/* Adds those that any job may earn. The relative error is as target_error counts it. */
void pw_add_common_warnings(const struct circumstances *circumstances, double relative_error,
                            pw_result *result);

#endif
