/* Rendering a finished ledger, through the same reports as the daemon's. */
#include "cli/outcome.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/json.h"

/* ---- Taking --------------------------------------------------------------------------------- */

/* Takes over `value`. */
static char *text_of(json_t *value) {
    char *text = json_to_text(value);
    json_decref(value);
    return text;
}

static json_t *take_series(const struct spec *spec, pw_job *ledger) {
    json_t *series = json_array();
    bool complete = !ledger || pw_job_done(ledger) || pw_job_close_series(ledger) == PW_OK;
    while (complete && ledger) {
        pw_series_row rows[256];
        size_t count = pw_job_take_rows(ledger, rows, sizeof rows / sizeof *rows);
        if (count == 0)
            break;
        json_t *more = rows_of_series(rows_series_table(spec), rows, count);
        complete = json_array_extend(series, more) == 0;
        json_decref(more);
    }
    return json_built(series, complete);
}

static const char *state_of(const struct outcome *outcome, const struct problem *failure) {
    if (failure)
        return "failed";
    return outcome->succeeded ? "succeeded" : "cancelled";
}

bool outcome_take(struct outcome *outcome, const struct work *work, pw_job *ledger,
                  const struct problem *failure, struct problem *problem) {
    pw_result result;
    bool has_result = ledger && pw_job_latest_result(ledger, &result);
    const pw_result *known = has_result ? &result : NULL;
    bool has_times = rows_result_table(&work->spec) == &rows_times_table;
    *outcome = (struct outcome){
        .succeeded = !failure && ledger && pw_job_done(ledger),
        .rows = {[OUTCOME_SERIES] = take_series(&work->spec, ledger),
                 [OUTCOME_TIMES] = rows_of_result(has_times ? known : NULL),
                 [OUTCOME_SIZES] = rows_of_result(has_times ? NULL : known)},
        .spec = text_of(spec_to_json(&work->spec)),
        .result = has_result ? text_of(report_result(&work->spec, &work->loaded, &result)) : NULL,
        .failure = failure ? *failure : (struct problem){0},
    };
    random_id(outcome->id);
    memcpy(outcome->medium_name, work->medium_name, sizeof outcome->medium_name);
    outcome->job = (struct report_job){
        .id = outcome->id,
        .state = state_of(outcome, failure),
        .spec = outcome->spec,
        .result = outcome->result,
        .error = failure ? outcome->failure.detail : NULL,
        .medium_name = work->spec.is_image ? outcome->medium_name : NULL,
        .progress = ledger ? pw_job_progress(ledger) : (pw_progress){0},
        .eta_seconds = outcome->succeeded ? 0 : NAN,
        .cpu_seconds = work->cpu_seconds,
        .engine_version = pw_version(),
        .engine_stream = pw_stream(),
        .created_ms = work->created_ms,
        .started_ms = ledger ? work->created_ms : 0,
        .finished_ms = clock_now_ms(),
    };
    bool complete = outcome->spec && (outcome->result || !has_result);
    for (int i = 0; i < OUTCOME_TABLE_COUNT; i++)
        complete = complete && outcome->rows[i];
    return complete || problem_no_memory(problem);
}

void outcome_free(struct outcome *outcome) {
    free(outcome->result);
    free(outcome->spec);
    for (int i = 0; i < OUTCOME_TABLE_COUNT; i++)
        json_decref(outcome->rows[i]);
    *outcome = (struct outcome){0};
}

/* ---- Writing -------------------------------------------------------------------------------- */

bool outcome_print(json_t *document, struct problem *problem) {
    struct buffer text = {0};
    json_write(&text, document, JSON_LAYOUT_PRETTY);
    bool printed = buffer_append_char(&text, '\n') || problem_no_memory(problem);
    if (printed && !file_write_all(STDOUT_FILENO, text.data, text.size))
        printed = problem_from_errno(problem, errno, "cannot write to standard output");
    buffer_free(&text);
    json_decref(document);
    return printed;
}

/* Returns 0 or an errno, and creates nothing. */
static int probe(const char *path) {
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return EISDIR;
    if (access(path, W_OK) == 0)
        return 0;
    if (errno != ENOENT || !*path)
        return errno;
    char copy[PATH_MAX];
    (void)snprintf(copy, sizeof copy, "%s", path);
    return access(dirname(copy), W_OK) == 0 ? 0 : errno;
}

bool outcome_check_file(const struct cli_arguments *arguments, const char *flag,
                        struct problem *problem) {
    const char *path = cli_text(arguments, flag);
    int error = path ? probe(path) : 0;
    return error == 0 || problem_set(problem, 400, flag, "--%s: cannot write %s: %s", flag, path,
                                     strerror(error));
}

bool outcome_check_files(const struct cli_arguments *arguments, struct problem *problem) {
    return outcome_check_file(arguments, "series", problem) &&
           outcome_check_file(arguments, "times", problem) &&
           outcome_check_file(arguments, "sizes", problem);
}

/* In place, not by renaming, because the path may be a pipe or a device. */
static bool write_file(const char *path, const struct buffer *text, struct problem *problem) {
    int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    int error = descriptor >= 0 && file_write_all(descriptor, text->data, text->size) ? 0 : errno;
    if (descriptor >= 0 && close(descriptor) != 0 && error == 0)
        error = errno;
    return error == 0 || problem_from_errno(problem, error, "cannot write %s", path);
}

bool outcome_save(const struct cli_arguments *arguments, const struct rows_table *table,
                  const json_t *rows, struct problem *problem) {
    const char *path = cli_text(arguments, table->name);
    if (!path)
        return true;
    const char *extension = strrchr(path, '.');
    struct buffer text = {0};
    bool rendered =
        extension && strcasecmp(extension, ".csv") == 0
            ? rows_write_csv(&text, table, rows)
            : json_write(&text, rows, JSON_LAYOUT_COMPACT) && buffer_append_char(&text, '\n');
    bool saved = rendered ? write_file(path, &text, problem) : problem_no_memory(problem);
    buffer_free(&text);
    return saved;
}

bool outcome_save_rows(const struct cli_arguments *arguments, const struct spec *spec,
                       json_t *const rows[OUTCOME_TABLE_COUNT], struct problem *problem) {
    return outcome_save(arguments, rows_series_table(spec), rows[OUTCOME_SERIES], problem) &&
           outcome_save(arguments, &rows_times_table, rows[OUTCOME_TIMES], problem) &&
           outcome_save(arguments, &rows_sizes_table, rows[OUTCOME_SIZES], problem);
}
