/* A job's tables, each an array of flat rows: `series`, a walk's `times` and a solve's `sizes`.
 *
 * CSV is made from the JSON, so what is stored as JSON needs no engine to be served. NULL or false
 * means no memory. Safe on any thread.
 */
#ifndef PERCWALK_REPORT_ROWS_H
#define PERCWALK_REPORT_ROWS_H

#include <jansson.h>
#include <percwalk.h>

#include "base/buffer.h"
#include "spec/spec.h"

struct column;

struct rows_table {
    const char *name;
    const struct column *columns, *more_columns; /* the second may be NULL */
};

extern const struct rows_table rows_times_table, rows_sizes_table;

/* The columns of a series depend on what the job measures. */
const struct rows_table *rows_series_table(const struct spec *spec);

/* Which of `times` and `sizes` a job fills. The other stays empty. */
const struct rows_table *rows_result_table(const struct spec *spec);

/* The rows of that table. `result` may be NULL, for none. */
json_t *rows_of_result(const pw_result *result);

/* Sets are shown counted from 1. */
json_t *rows_of_series(const struct rows_table *table, const pw_series_row *rows, size_t count);

/* Appends a header and a line a row, with every column that any row has. If there are no rows, the
 * header is the table's. `sources` is as for csv_write. */
bool rows_write_csv(struct buffer *out, const struct rows_table *table, const json_t *rows,
                    const json_t *sources);

#endif
