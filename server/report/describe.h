/* What the summaries of jobs, studies and lists all say in words. For this folder only; safe on any
 * thread. Each appends to `text`, which has yet to be escaped. */
#ifndef PERCWALK_REPORT_DESCRIBE_H
#define PERCWALK_REPORT_DESCRIBE_H

#include "report/layout.h"

/* The lattice and its parameters, or the image's name. A study's lacks the field that it varies. */
void describe_medium(struct buffer *text, const json_t *document);

/* A list of numbers, as in "10 x 16 x 18". */
void describe_sides(struct buffer *text, const json_t *sides);

/* The per cent of a job that is done; NaN while it seeks its walk time. */
double describe_percent(const json_t *job);

#endif
