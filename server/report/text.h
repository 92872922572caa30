/* Results as plain text for a person at a terminal: ASCII, within 80 columns but for warnings.
 * Safe on any thread. */
#ifndef PERCWALK_REPORT_TEXT_H
#define PERCWALK_REPORT_TEXT_H

#include "base/buffer.h"
#include "spec/spec.h"

/* Appends an image's phases, a row for each axis, and the warnings. False if the buffer has failed.
 */
bool text_write_image(struct buffer *out, const struct spec *spec,
                      const struct loaded_image *loaded, const pw_result *result);

#endif
