/* Documents as short summaries for a person at a terminal of 80 columns.
 *
 * They are made from the JSON alone, so the daemon and the commands give the same. No control
 * character in users' text gets through. False if the buffer has failed. Safe on any thread.
 */
#ifndef PERCWALK_REPORT_TEXT_H
#define PERCWALK_REPORT_TEXT_H

#include <jansson.h>

#include "base/buffer.h"

/* Appends the summary of a job or a study. */
bool text_write(struct buffer *out, const json_t *document);

/* Appends a page of jobs, studies or media, with a line for each. */
bool text_write_page(struct buffer *out, const json_t *page);

#endif
