/* From the axes of a solved image to all that its job reports. Every error is a bound. */
#ifndef ENGINE_SOLVED_IMAGE_H
#define ENGINE_SOLVED_IMAGE_H

#include "estimate/warnings.h"
#include "work/axis_report.h"

/* A conductivity of the whole image, as that of the sample within it. */
pw_estimate pw_refer_to_sample(const pw_medium *medium, pw_estimate whole);

/* Sets every byte of `result`, so that equal results compare equal with memcmp. */
void pw_estimate_solved_image(const struct axis_state states[3],
                              const struct circumstances *circumstances, pw_result *result);

#endif
