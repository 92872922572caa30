/* CSV as RFC 4180 has it, but with bare line feeds. Safe on any thread. */
#ifndef PERCWALK_REPORT_CSV_H
#define PERCWALK_REPORT_CSV_H

#include <jansson.h>

#include "base/buffer.h"

/* Appends a header of the keys of the object `model`, then those members of each of `rows`. Null
 * is an empty cell, and text that a spreadsheet would run as a formula gets an apostrophe first.
 *
 * `sources` gives the last columns (source.h): one source for all the rows, an array with one for
 * each, or NULL for no such columns. A spec is long, so it stands only in its source's first row.
 * False if `model` is NULL, or for no memory. */
bool csv_write(struct buffer *out, const json_t *model, const json_t *rows, const json_t *sources);

#endif
