/* A job's document, the same from the daemon and from `percwalk run`.
 *
 * Clients poll it, so it is written straight to text, around the stored spec and result. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/json.h"
#include "report/report.h"

static void write_key(struct buffer *out, const char *key) {
    buffer_printf(out, ",\"%s\":", key);
}

/* Takes over `value`. */
static void write_member(struct buffer *out, const char *key, json_t *value) {
    write_key(out, key);
    json_write(out, value, JSON_LAYOUT_COMPACT);
    json_decref(value);
}

static void write_stored(struct buffer *out, const char *key, const char *json) {
    write_key(out, key);
    buffer_append_text(out, json ? json : "null");
}

/* The name's text within the stored echo. No value can look like this key, as the quotes inside
 * strings are escaped, and no other object in an echo has it. */
static void write_name(struct buffer *out, const char *spec) {
    static const char opening[] = "\"name\":\"";
    const char *start = spec ? strstr(spec, opening) : NULL;
    if (!start) {
        write_stored(out, "name", NULL);
        return;
    }
    const char *end = start + strlen(opening);
    while (*end && *end != '"')
        end += end[0] == '\\' && end[1] ? 2 : 1;
    buffer_printf(out, ",%.*s\"", (int)(end - start), start);
}

static double rounded(double seconds) {
    return round(seconds * 1000) / 1000;
}

static void write_progress(struct buffer *out, const struct report_job *job) {
    const pw_progress *progress = &job->progress;
    write_key(out, "progress");
    buffer_printf(out, "{\"done\":%" PRIu64 ",\"total\":%" PRIu64, progress->done, progress->total);
    write_member(out, "eta_seconds", json_from_double(rounded(job->eta_seconds)));
    write_member(out, "stage", json_integer(progress->stage));
    write_member(out, "walk_time",
                 json_from_double(progress->walk_time > 0 ? progress->walk_time : NAN));
    write_member(out, "waiting_for", json_from_text(job->waiting_for));
    buffer_append_char(out, '}');
}

static void write_engine(struct buffer *out, const struct report_job *job) {
    write_key(out, "engine");
    buffer_printf(out, "{\"stream\":%d", job->engine_stream);
    write_member(out, "version", json_from_text(job->engine_version));
    buffer_append_char(out, '}');
}

bool report_job_write(struct buffer *out, const struct report_job *job) {
    json_t *id = json_from_text(job->id);
    buffer_append_text(out, "{\"id\":");
    json_write(out, id, JSON_LAYOUT_COMPACT);
    json_decref(id);

    write_member(out, "state", json_from_text(job->state));
    write_name(out, job->spec);
    write_member(out, "owner", json_from_text(job->owner));
    write_member(out, "study", json_from_text(job->study));
    write_stored(out, "spec", job->spec);
    write_member(out, "medium_name", json_from_text(job->medium_name));
    write_progress(out, job);
    write_stored(out, "result", job->result);
    write_member(out, "error", json_from_text(job->error));
    write_engine(out, job);
    write_member(out, "cpu_seconds", json_from_double(rounded(job->cpu_seconds)));
    write_member(out, "created_at", json_from_time(job->created_ms));
    write_member(out, "started_at", json_from_time(job->started_ms));
    write_member(out, "finished_at", json_from_time(job->finished_ms));
    return buffer_append_char(out, '}');
}

json_t *report_job_json(const struct report_job *job) {
    struct buffer text = {0};
    json_t *document = report_job_write(&text, job) ? json_read_text(text.data) : NULL;
    buffer_free(&text);
    return document;
}
