/* What comes back from a job: its document and result. rows.h has its tables.
 *
 * Every field is always present, null where it does not apply, and an estimate x has x_error
 * beside it. NULL or false means no memory. Safe on any thread.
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

/* What is known of a job. A NULL string, a NaN and a time of 0 each show as null. */
struct report_job {
    const char *id;
    const char *state;
    const char *owner;
    const char *study;       /* the id of the study that it belongs to */
    const char *spec;        /* JSON text, from spec_to_json */
    const char *result;      /* JSON text, from report_result */
    const char *error;       /* why it failed */
    const char *medium_name; /* of its image's file */
    pw_progress progress;
    const char *waiting_for;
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
