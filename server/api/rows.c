/* A job's tables, `series`, `times` and `sizes`, as JSON or CSV.
 *
 * Rows are read on the loop's thread. A long series is turned into text on another, so that one
 * client's download does not hold up everyone's polls.
 */
#include <stdlib.h>

#include "api/handlers.h"
#include "api/polls.h"
#include "api/resource.h"
#include "base/json.h"
#include "http/digest.h"
#include "report/rows.h"

enum { MOST_ROWS_ON_LOOP = 200, RENDER_SECONDS = 120 };

/* What CSV needs for its last columns. It stays NULL for JSON. */
static bool read_source(struct call *call, json_t **source) {
    if (call->format != CALL_CSV)
        return true;
    *source = resource_job_source(call);
    return *source;
}

/* As CSV if there is a `source`. Takes over `rows`; NULL stands for no memory. */
static void render(struct buffer *text, const struct rows_table *table, json_t *rows,
                   const json_t *source) {
    if (!rows || !(source ? rows_write_csv(text, table, rows, source)
                          : json_write(text, rows, JSON_LAYOUT_COMPACT)))
        text->failed = true;
    json_decref(rows);
}

static void reply(struct call *call, const char *name, struct buffer *text) {
    if (call->format == CALL_CSV)
        call_reply_csv(call, name, text);
    else
        call_reply_json_text(call, 200, text);
}

/* ---- Series --------------------------------------------------------------------------------- */

struct series {
    const struct rows_table *table;
    struct buffer rows; /* of pw_series_row */
    json_t *source;
    struct buffer text;
};

static bool collect(void *context, const pw_series_row *row) {
    struct series *series = context;
    return buffer_append(&series->rows, row, sizeof *row);
}

static size_t row_count(const struct series *series) {
    return series->rows.size / sizeof(pw_series_row);
}

static void render_series(void *context, const atomic_bool *stop) {
    (void)stop;
    struct series *series = context;
    const void *rows = series->rows.data;
    render(&series->text, series->table,
           series->rows.failed ? NULL : rows_of_series(series->table, rows, row_count(series)),
           series->source);
}

static void finish_series(void *context, struct call *call) {
    struct series *series = context;
    if (call)
        reply(call, "series", &series->text);
    buffer_free(&series->text);
    buffer_free(&series->rows);
    json_decref(series->source);
    free(series);
}

static bool read_series(struct call *call, uint64_t after, struct series *series) {
    struct spec spec;
    if (!jobs_spec(call->api->jobs, call->id, &spec, NULL, &call->problem))
        return false;
    series->table = rows_series_table(&spec);
    return read_source(call, &series->source) &&
           jobs_series(call->api->jobs, call->id, after, collect, series, &call->problem);
}

static void send_series(struct call *call, uint64_t after) {
    static const struct offload RENDER = {render_series, finish_series};
    struct series *series = calloc(1, sizeof *series);
    if (!series) {
        problem_no_memory(&call->problem);
        call_fail(call);
        return;
    }
    if (!read_series(call, after, series)) {
        call_fail(call);
        finish_series(series, NULL);
    } else if (row_count(series) > MOST_ROWS_ON_LOOP) {
        call_offload(call, RENDER_SECONDS, &RENDER, series);
    } else {
        render_series(series, NULL);
        finish_series(series, call);
    }
}

static bool read_position(struct call *call, uint64_t *after, struct job_status *status) {
    *after = 0;
    return query_count(&call->query, "after", 0, UINT64_MAX, after, &call->problem) &&
           jobs_status(call->api->jobs, call->id, status, &call->problem);
}

static bool series_ready(struct call *call) {
    uint64_t after;
    struct job_status status;
    return !read_position(call, &after, &status) || status.last_seq > after ||
           job_state_ended(status.state);
}

static void answer_series(struct call *call) {
    uint64_t after;
    struct job_status status;
    if (!read_position(call, &after, &status)) {
        call_fail(call);
        return;
    }
    /* Rows are only ever appended, so the first and the last say which are in the reply. But CSV
     * also has the spec, which a new name changes. */
    const uint64_t parts[] = {after, status.last_seq,
                              call->format == CALL_CSV ? status.version : 0};
    if (!call_reply_known(call, digest_of(parts, sizeof parts)))
        send_series(call, after);
}

void api_rows_series(struct call *call) {
    if (call_choose_format(call))
        polls_answer(call, series_ready, answer_series);
    else
        call_fail(call);
}

/* ---- Times and sizes ------------------------------------------------------------------------ */

static json_t *read_rows(struct call *call, const struct rows_table *table) {
    struct spec spec;
    if (!jobs_spec(call->api->jobs, call->id, &spec, NULL, &call->problem))
        return NULL;
    if (rows_result_table(&spec) == table)
        return jobs_times(call->api->jobs, call->id, &call->problem);
    json_t *none = json_array();
    if (!none)
        problem_no_memory(&call->problem);
    return none;
}

static void answer_rows(struct call *call, const struct rows_table *table) {
    if (!resource_modified(call, &resource_job))
        return;
    json_t *rows = read_rows(call, table);
    json_t *source = NULL;
    if (!rows || !read_source(call, &source)) {
        json_decref(rows);
        call_fail(call);
        return;
    }
    struct buffer text = {0};
    render(&text, table, rows, source);
    json_decref(source);
    reply(call, table->name, &text);
}

static void answer_times(struct call *call) {
    answer_rows(call, &rows_times_table);
}

static void answer_sizes(struct call *call) {
    answer_rows(call, &rows_sizes_table);
}

void api_rows_times(struct call *call) {
    if (call_choose_format(call))
        polls_answer(call, resource_job_ended, answer_times);
    else
        call_fail(call);
}

void api_rows_sizes(struct call *call) {
    if (call_choose_format(call))
        polls_answer(call, resource_job_ended, answer_sizes);
    else
        call_fail(call);
}
