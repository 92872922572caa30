/* CSV as RFC 4180 has it, but with bare line feeds. Safe on any thread. */
#ifndef PERCWALK_REPORT_CSV_H
#define PERCWALK_REPORT_CSV_H

#include <jansson.h>

#include "base/buffer.h"

/* Appends a header of the keys of the object `model`, then those members of each of `rows`. Null
 * is an empty cell, and text that a spreadsheet would run as a formula gets an apostrophe first.
 * False if `model` is NULL or the buffer has failed. */
bool csv_write(struct buffer *out, const json_t *model, const json_t *rows);

#endif
