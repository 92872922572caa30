/* Laying text out for a terminal of 80 columns: numbers, paragraphs and tables.
 *
 * Paragraphs and cells are escaped as the log's lines are, so users' text can be passed as it is.
 * A lack of memory fails the buffer that is written to. Safe on any thread.
 */
#ifndef PERCWALK_REPORT_LAYOUT_H
#define PERCWALK_REPORT_LAYOUT_H

#include <jansson.h>
#include <percwalk.h>

#include "base/buffer.h"

#define LAYOUT_MAX_COLUMNS 8

/* Returned by value, so that `layout_estimate(x).text` can be an argument. */
struct phrase {
    char text[96];
};

/* As in "1.307 +/- 0.039", both to the error's second digit; "" for NaN. */
struct phrase layout_estimate(pw_estimate estimate);

/* The same, then the error of the fit. */
struct phrase layout_fitted(pw_fitted fitted);

/* Appends a value of a document: a string without its quotes, and nothing for null. */
void layout_value(struct buffer *out, const json_t *value);

/* Appends `label`, and then `text` wrapped to a margin of `indent` columns. Takes over `text`; if
 * that is empty, nothing is appended. */
void layout_paragraph(struct buffer *out, const char *label, int indent, struct buffer *text);

/* Give it its headings, and then its cells row by row. */
struct table {
    int columns;
    int elastic;         /* the column that is cut short if the table is too wide */
    struct buffer cells; /* each ends with a NUL */
};

/* Each takes a list, such as "axis, conductivity": the first columns, and more of them. */
struct table table_start(const char *headings);
void table_head(struct table *table, const char *headings);

void table_add(struct table *table, const char *format, ...) __attribute__((format(printf, 2, 3)));
void table_add_value(struct table *table, const json_t *value);

/* Appends the table, without the columns that have only a heading, and releases it. */
void table_write(struct buffer *out, struct table *table);

#endif
