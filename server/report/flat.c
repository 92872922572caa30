/* Results, jobs, studies and images as flat rows; see flat.h. */
#include "report/flat.h"

#include <string.h>

#include "base/json.h"
#include "report/column.h"
#include "report/csv.h"
#include "report/source.h"

/* ---- A result ------------------------------------------------------------------------------- */

static bool copy_estimate(json_t *row, const char *name, const json_t *from, const char *source) {
    return column_put_estimate(row, name, column_get_estimate(from, source));
}

/* The varied field may be among the columns, as walk_time and size are. It is then replaced only
 * by a number that is known: the time that "auto" has found. */
static bool copy_columns(json_t *row, const struct column *columns, const json_t *result) {
    bool complete = true;
    for (const struct column *column = columns; complete && column->name; column++) {
        json_t *held = json_object_get(row, column->name);
        if (!held ||
            (!json_is_array(held) && json_is_number(json_object_get(result, column->name))))
            complete = column_copy(row, column, "", result);
    }
    return complete;
}

static bool copy_scaling(json_t *row, const json_t *result) {
    const json_t *scaling = json_object_get(json_object_get(result, "exponents"), "scaling");
    bool complete = true;
    for (const struct column *column = column_scaling; complete && column->name; column++)
        complete = column_copy(row, column, strcmp(column->name, "d_w") ? "" : "_scaling", scaling);
    return complete;
}

/* As in tortuosity_0 and tortuosity_0_error. */
static bool copy_axes(json_t *row, const char *name, const json_t *result) {
    static const char *const suffixes[] = {"_0", "_1", "_2"};
    const json_t *axes = json_object_get(result, "axes");
    bool complete = true;
    for (size_t i = 0; complete && i < sizeof suffixes / sizeof *suffixes; i++)
        complete =
            copy_estimate(row, column_key(name, suffixes[i]).text, json_array_get(axes, i), name);
    return complete;
}

static bool copy_estimates(json_t *row, const json_t *result) {
    const json_t *exponents = json_object_get(result, "exponents");
    return copy_estimate(row, "conductivity", result, "conductivity") &&
           copy_estimate(row, "d_w", json_object_get(exponents, "slope"), "d_w") &&
           copy_estimate(row, "d_w_paper", json_object_get(exponents, "paper"), "d_w") &&
           copy_axes(row, "conductivity", result);
}

static json_t *warning_codes(const json_t *result) {
    const json_t *warnings = json_object_get(result, "warnings");
    struct buffer codes = {0};
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const char *code = column_get_text(json_array_get(warnings, i), "code");
        buffer_printf(&codes, "%s%s", i > 0 ? " " : "", code);
    }
    json_t *text = codes.failed ? NULL : json_string(buffer_text(&codes));
    buffer_free(&codes);
    return text;
}

bool flat_put_result(json_t *row, const json_t *result, const char *error) {
    return copy_columns(row, column_moments, result) && copy_estimates(row, result) &&
           json_put(row, "warnings", warning_codes(result)) &&
           json_put(row, "error", json_from_text(error)) &&
           copy_columns(row, column_size, result) && copy_scaling(row, result) &&
           copy_axes(row, "tortuosity", result);
}

/* ---- Documents, any of which may be NULL for a row of nulls --------------------------------- */

static json_t *job_row(const json_t *job) {
    const json_t *result = json_object_get(job, "result");
    json_t *row = json_object();
    return json_built(
        row,
        column_copy_members(row, job, "id, state, name, owner, study") &&
            column_copy_members(
                row, json_object_get(job, "spec"),
                "method, dimension, lattice, percolation, level, p, r, limit, "
                "ensemble, start, medium, phases, clusters, target_error, sets, seed") &&
            column_copy_members(row, json_object_get(job, "progress"),
                                "done, total, eta_seconds") &&
            column_copy_members(row, job, "cpu_seconds, created_at, started_at, finished_at") &&
            flat_put_result(row, result, json_string_value(json_object_get(job, "error"))) &&
            copy_axes(row, "formation_factor", result) &&
            column_copy_members(row, result, "provisional"));
}

static json_t *study_row(const json_t *study) {
    const char *field = json_object_iter_key(json_object_iter(json_object_get(study, "vary")));
    json_t *row = json_object();
    return json_built(
        row, column_copy_members(row, study, "id, state, name, owner") &&
                 json_put(row, "varies", json_from_text(field)) &&
                 column_copy_members(row, json_object_get(study, "progress"), "done, total") &&
                 column_copy_members(row, study, "created_at, finished_at"));
}

static json_t *medium_row(const json_t *medium) {
    json_t *row = json_object();
    return json_built(row,
                      column_copy_members(row, medium,
                                          "id, name, owner, created_at, format, dataset, type, "
                                          "bytes, shape, spacing, voxels, binned, value_count"));
}

/* ---- CSV ------------------------------------------------------------------------------------ */

static json_t *map(const json_t *items, json_t *(*make)(const json_t *item)) {
    json_t *made = json_array();
    bool complete = items;
    for (size_t i = 0; complete && i < json_array_size(items); i++)
        complete = json_push(made, make(json_array_get(items, i)));
    return json_built(made, complete);
}

static bool write_items(struct buffer *out, const json_t *items,
                        json_t *(*make_row)(const json_t *item), bool traced) {
    json_t *model = make_row(NULL), *rows = map(items, make_row);
    json_t *sources = traced ? map(items, source_of) : NULL;
    bool written = rows && (sources || !traced) && csv_write(out, model, rows, sources);
    json_decref(sources);
    json_decref(rows);
    json_decref(model);
    return written;
}

static bool write_table(struct buffer *out, const json_t *study) {
    const json_t *rows = json_object_get(study, "table");
    json_t *source = source_of(study);
    bool written = source && csv_write(out, json_array_get(rows, 0), rows, source);
    json_decref(source);
    return written;
}

bool flat_write_csv(struct buffer *out, const json_t *document) {
    if (json_object_get(document, "vary"))
        return write_table(out, document);
    json_t *jobs = json_pack("[O]", document);
    bool written = write_items(out, jobs, job_row, true);
    json_decref(jobs);
    return written;
}

bool flat_write_page_csv(struct buffer *out, const json_t *page) {
    const json_t *jobs = json_object_get(page, "jobs"), *studies = json_object_get(page, "studies");
    if (jobs)
        return write_items(out, jobs, job_row, true);
    return studies ? write_items(out, studies, study_row, true)
                   : write_items(out, json_object_get(page, "media"), medium_row, false);
}
