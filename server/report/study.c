/* A study's document: what follows from its jobs' states, and a table row for each job. */
#include "report/study.h"

#include <string.h>

#include "base/json.h"
#include "base/words.h"
#include "report/column.h"
#include "report/fit.h"
#include "report/flat.h"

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
                    json_put(object, "name", column_member(request, "name")) &&
                    json_put(object, "owner", json_from_text(study->owner)) &&
                    json_put(object, "spec", column_member(request, "spec")) &&
                    json_put(object, "vary", column_member(request, "vary")) &&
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
                    json_put(row, "seed", column_member(spec, "seed")) &&
                    flat_put_result(row, result, job->error) &&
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
