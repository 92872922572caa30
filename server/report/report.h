/* What comes back from a job: its document, result, times and series, as JSON and CSV.
 *
 * Every field is always present, null where it does not apply, and an estimate x has x_error
 * beside it. CSV is made from the JSON, so what is stored as JSON needs no engine to be served.
 * NULL or false means no memory. Safe on any thread.
 */
#ifndef PERCWALK_REPORT_REPORT_H
#define PERCWALK_REPORT_REPORT_H

#include <jansson.h>
#include <percwalk.h>

#include "base/buffer.h"
#include "spec/spec.h"

/* A job's `result`. `loaded` is as for spec_plan. */
json_t *report_result(const struct spec *spec, const struct loaded_image *loaded,
                      const pw_result *result);

/* Arrays of flat rows. `result` may be NULL, for no rows. Sets are shown counted from 1. */
json_t *report_times(const pw_result *result);
json_t *report_series(const pw_series_row *rows, size_t count);

/* Append such an array as CSV: a header, even if there are no rows, then a line a row. The
 * columns are the first row's. */
bool report_times_csv(struct buffer *out, const json_t *rows);
bool report_series_csv(struct buffer *out, const json_t *rows);

/* What is known of a job. A NULL string, a NaN and a time of 0 each show as null. */
struct report_job {
    const char *id;
    const char *state;
    const char *owner;
    const char *study;  /* the id of the study that it belongs to */
    const char *spec;   /* JSON text, from spec_to_json */
    const char *result; /* JSON text, from report_result */
    const char *error;  /* why it failed */
    pw_progress progress;
    double eta_seconds;
    double cpu_seconds;
    const char *engine_version;
    int engine_stream;
    int64_t created_ms, started_ms, finished_ms;
};

/* Appends the job's document on one line. The JSON texts are copied unread, so this is cheap. */
bool report_job_write(struct buffer *out, const struct report_job *job);

/* The same document as a value. */
json_t *report_job_json(const struct report_job *job);

#endif
