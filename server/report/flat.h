/* Documents as flat rows, for a study's table and for CSV. The columns never depend on the kind of
 * job, and a new one must come last. NULL or false means no memory. Safe on any thread. */
#ifndef PERCWALK_REPORT_FLAT_H
#define PERCWALK_REPORT_FLAT_H

#include <jansson.h>

#include "base/buffer.h"

/* Adds the columns of a job's result, and why it failed. Either may be NULL. */
bool flat_put_result(json_t *row, const json_t *result, const char *error);

/* Appends a job as a CSV of one row, or a study as its table. */
bool flat_write_csv(struct buffer *out, const json_t *document);

/* Appends a page of jobs, studies or media as CSV, with a row for each. */
bool flat_write_page_csv(struct buffer *out, const json_t *page);

#endif
