/* From a tally of walks to all that a job reports. */
#ifndef ENGINE_RESULT_H
#define ENGINE_RESULT_H

#include "estimate/jackknife.h"
#include "estimate/warnings.h"

/* Sets every byte of `result`, so that equal results compare equal with memcmp. */
void pw_estimate_result(const struct tally *tally, const struct circumstances *circumstances,
                        pw_result *result);

/* Adds the warnings to a result that is otherwise complete. */
void pw_add_walk_warnings(const struct evidence *evidence,
                          const struct circumstances *circumstances, pw_result *result);

#endif
