/* From a tally to all that a job reports. */
#ifndef ENGINE_RESULT_H
#define ENGINE_RESULT_H

#include "estimate/jackknife.h"

/* What the warnings need to know that is not in the tally. */
struct circumstances {
    const pw_plan *plan;
    double bias_limit;  /* 0 unless the job chose its walk time */
    bool finished;      /* no more walks will come */
    bool mixed_streams; /* some walks were made by a release with other random streams */
};

/* Sets every byte of `result`, so that equal results compare equal with memcmp. */
void pw_estimate_result(const struct tally *tally, const struct circumstances *circumstances,
                        pw_result *result);

/* Adds the warnings to a result that is otherwise complete. */
void pw_add_warnings(const struct evidence *evidence, const struct circumstances *circumstances,
                     pw_result *result);

#endif
