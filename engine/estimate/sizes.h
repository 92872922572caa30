/* From a tally of solved samples to all that a job reports. */
#ifndef ENGINE_SIZES_H
#define ENGINE_SIZES_H

#include "estimate/warnings.h"
#include "tally/tally.h"

/* That of the exponent, if the sizes can give one, and otherwise of the largest size's mean. */
double pw_relative_error_of_sizes(const pw_plan *plan, const struct tally *tally);

void pw_estimate_sizes(const struct tally *tally, const struct circumstances *circumstances,
                       pw_result *result);

#endif
