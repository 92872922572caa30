/* A study's document: what follows from its jobs' states, and a table row for each job. */
#include "report/study.h"

#include <string.h>

#include "base/json.h"
#include "base/words.h"
#include "report/column.h"
#include "report/csv.h"
#include "report/fit.h"

/* A new reference to a member; null if it is missing. */
static json_t *member(const json_t *object, const char *key) {
    json_t *value = json_object_get(object, key);
    return value ? json_incref(value) : json_null();
}

/* ---- The summary ---------------------------------------------------------------------------- */

static size_t count_in(const struct report_study *study, const char *state) {
    size_t count = 0;
    for (size_t i = 0; i < study->count; i++)
        count += strcmp(study->jobs[i].state, state) == 0;
    return count;
}

static size_t count_ended(const struct report_study *study) {
    return count_in(study, "succeeded") + count_in(study, "failed") + count_in(study, "cancelled");
}

static const char *state_of(const struct report_study *study) {
    static const char *const telling[] = {"running", "queued", "paused", "failed", "cancelled"};
    if (count_in(study, "queued") > 0 && count_ended(study) > 0)
        return "running";
    for (size_t i = 0; i < sizeof telling / sizeof *telling; i++) {
        if (count_in(study, telling[i]) > 0)
            return telling[i];
    }
    return "succeeded";
}

static int64_t finished_ms(const struct report_study *study) {
    int64_t last = 0;
    for (size_t i = 0; i < study->count; i++) {
        if (study->jobs[i].finished_ms > last)
            last = study->jobs[i].finished_ms;
    }
    return count_ended(study) == study->count ? last : 0;
}

static json_t *job_ids(const struct report_study *study) {
    json_t *ids = json_array();
    bool complete = true;
    for (size_t i = 0; complete && i < study->count; i++)
        complete = json_push(ids, json_from_text(study->jobs[i].id));
    return json_built(ids, complete);
}

/* Null where the image is what varies. */
static json_t *medium_name(const struct report_study *study, const json_t *request) {
    bool varies = json_object_get(json_object_get(request, "vary"), "medium");
    return json_from_text(varies || study->count == 0 ? NULL : study->jobs[0].medium_name);
}

/* An upgrade of the daemon may come between one job and the next. */
static json_t *engine(const struct report_study *study) {
    struct buffer versions = {0};
    bool one_stream = study->count > 0;
    for (size_t i = 0; i < study->count; i++) {
        const struct report_job *job = &study->jobs[i];
        one_stream = one_stream && job->engine_stream == study->jobs[0].engine_stream;
        if (job->engine_version && words_index(buffer_text(&versions), job->engine_version) < 0)
            buffer_printf(&versions, "%s%s", versions.size ? ", " : "", job->engine_version);
    }
    json_t *object = json_object();
    bool complete =
        !versions.failed &&
        json_put(object, "stream",
                 one_stream ? json_integer(study->jobs[0].engine_stream) : json_null()) &&
        json_put(object, "version", json_from_text(buffer_text(&versions)));
    buffer_free(&versions);
    return json_built(object, complete);
}

json_t *report_study_summary(const struct report_study *study) {
    json_t *request = json_read_text(study->request);
    json_t *object = json_object();
    bool complete = request && json_put(object, "id", json_from_text(study->id)) &&
                    json_put(object, "state", json_string(state_of(study))) &&
                    json_put(object, "name", member(request, "name")) &&
                    json_put(object, "owner", json_from_text(study->owner)) &&
                    json_put(object, "spec", member(request, "spec")) &&
                    json_put(object, "vary", member(request, "vary")) &&
                    json_put(object, "medium_name", medium_name(study, request)) &&
                    json_put(object, "jobs", job_ids(study)) &&
                    json_put(object, "progress",
                             json_pack("{sIsI}", "done", (json_int_t)count_ended(study), "total",
                                       (json_int_t)study->count)) &&
                    json_put(object, "engine", engine(study)) &&
                    json_put(object, "created_at", json_from_time(study->created_ms)) &&
                    json_put(object, "finished_at", json_from_time(finished_ms(study)));
    json_decref(request);
    return json_built(object, complete);
}

/* ---- The table ------------------------------------------------------------------------------ */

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
        const char *code = json_string_value(json_object_get(json_array_get(warnings, i), "code"));
        buffer_printf(&codes, "%s%s", i > 0 ? " " : "", code ? code : "");
    }
    json_t *text = codes.failed ? NULL : json_string(buffer_text(&codes));
    buffer_free(&codes);
    return text;
}

/* The size of what a crop leaves, to hold the conductivity against. */
static json_t *voxel_count(const json_t *result) {
    const json_t *shape = json_object_get(result, "shape");
    double voxels = 1;
    for (size_t axis = 0; axis < json_array_size(shape); axis++)
        voxels *= json_number_value(json_array_get(shape, axis));
    return json_is_array(shape) ? json_from_double(voxels) : json_null();
}

static json_t *table_row(const struct report_job *job, const char *field, json_t *value) {
    json_t *spec = json_read_text(job->spec);
    json_t *result = json_read_text(job->result);
    json_t *row = json_object();
    bool complete = spec && (result || !job->result) && json_put(row, field, json_incref(value)) &&
                    (strcmp(field, "crop") != 0 || json_put(row, "voxels", voxel_count(result))) &&
                    json_put(row, "job", json_from_text(job->id)) &&
                    json_put(row, "state", json_from_text(job->state)) &&
                    json_put(row, "seed", member(spec, "seed")) &&
                    copy_columns(row, column_moments, result) && copy_estimates(row, result) &&
                    json_put(row, "warnings", warning_codes(result)) &&
                    json_put(row, "error", json_from_text(job->error)) &&
                    copy_columns(row, column_size, result) && copy_scaling(row, result) &&
                    copy_axes(row, "tortuosity", result) &&
                    (strcmp(field, "medium") != 0 ||
                     json_put(row, "medium_name", json_from_text(job->medium_name)));
    json_decref(result);
    json_decref(spec);
    return json_built(row, complete);
}

static json_t *table(const struct report_study *study, const char *field, const json_t *values) {
    json_t *rows = json_array();
    bool complete = true;
    for (size_t i = 0; complete && i < study->count; i++)
        complete = json_push(rows, table_row(&study->jobs[i], field, json_array_get(values, i)));
    return json_built(rows, complete);
}

json_t *report_study_json(const struct report_study *study) {
    json_t *document = report_study_summary(study);
    void *varied = json_object_iter(json_object_get(document, "vary"));
    const char *field = json_object_iter_key(varied);
    struct spec spec;
    struct problem problem;
    bool complete =
        field && study->count > 0 &&
        spec_parse(study->jobs[0].spec, strlen(study->jobs[0].spec), 0, &spec, &problem) &&
        json_put(document, "table", table(study, field, json_object_iter_value(varied))) &&
        fit_put(document, &spec, field, json_object_get(document, "table"));
    return json_built(document, complete);
}

bool report_study_csv(struct buffer *out, const json_t *document) {
    const json_t *rows = json_object_get(document, "table");
    return csv_write(out, json_array_get(rows, 0), rows);
}
