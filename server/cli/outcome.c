/* Rendering a finished ledger, through the same reports as the daemon's. */
#include "cli/outcome.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/json.h"
#include "report/source.h"
#include "report/text.h"

/* ---- Taking --------------------------------------------------------------------------------- */

/* Takes over `value`. */
static char *text_of(json_t *value) {
    char *text = json_to_text(value);
    json_decref(value);
    return text;
}

static json_t *take_series(struct work *work, pw_job *ledger) {
    if (!ledger)
        return json_array();
    bool closed = pw_job_done(ledger) || pw_job_close_series(ledger) == PW_OK;
    return closed && work_take_series(work, ledger) ? json_incref(work->series) : NULL;
}

static const char *state_of(const struct outcome *outcome, const struct problem *failure) {
    if (failure)
        return "failed";
    return outcome->succeeded ? "succeeded" : "cancelled";
}

bool outcome_take(struct outcome *outcome, struct work *work, pw_job *ledger,
                  const struct problem *failure, struct problem *problem) {
    pw_result result;
    bool has_result = ledger && pw_job_latest_result(ledger, &result);
    const pw_result *known = has_result ? &result : NULL;
    bool has_times = rows_result_table(&work->spec) == &rows_times_table;
    *outcome = (struct outcome){
        .succeeded = !failure && ledger && pw_job_done(ledger),
        .rows = {[OUTCOME_SERIES] = take_series(work, ledger),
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
    outcome->document = report_job_json(&outcome->job);
    outcome->source = outcome->document ? source_of(outcome->document) : NULL;
    bool complete = outcome->source && outcome->spec && (outcome->result || !has_result);
    for (int i = 0; i < OUTCOME_TABLE_COUNT; i++)
        complete = complete && outcome->rows[i];
    return complete || problem_no_memory(problem);
}

void outcome_free(struct outcome *outcome) {
    json_decref(outcome->source);
    json_decref(outcome->document);
    free(outcome->result);
    free(outcome->spec);
    for (int i = 0; i < OUTCOME_TABLE_COUNT; i++)
        json_decref(outcome->rows[i]);
    *outcome = (struct outcome){0};
}

/* ---- Writing -------------------------------------------------------------------------------- */

bool outcome_print(const json_t *document, struct problem *problem) {
    struct buffer text = {0};
    json_write(&text, document, JSON_LAYOUT_PRETTY);
    bool printed = buffer_append_char(&text, '\n') || problem_no_memory(problem);
    if (printed && !file_write_all(STDOUT_FILENO, text.data, text.size))
        printed = problem_from_errno(problem, errno, "cannot write to standard output");
    buffer_free(&text);
    return printed;
}

/* A filter such as jq prints to the same terminal, and the summary is to come after that. Nothing
 * tells us when it has, so it gets a moment, once it has read all that there is. */
static void end_output(void) {
    enum { STEP_MS = 10, MOST_STEPS = 100, MOMENT_MS = 100 };
    struct stat status;
    if (fstat(STDOUT_FILENO, &status) != 0 || !S_ISFIFO(status.st_mode))
        return;
    int unread = 0;
    for (int i = 0; i < MOST_STEPS && ioctl(STDOUT_FILENO, FIONREAD, &unread) == 0 && unread; i++)
        poll(NULL, 0, STEP_MS);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    poll(NULL, 0, MOMENT_MS);
}

bool outcome_summarise(const struct cli_arguments *arguments, const json_t *document) {
    struct buffer text = {0};
    bool shown = document && isatty(STDERR_FILENO) && !cli_switch(arguments, "quiet") &&
                 text_write(&text, document);
    if (shown) {
        end_output();
        fprintf(stderr, "\n%s", text.data);
    }
    buffer_free(&text);
    return shown;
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
                  const json_t *rows, const json_t *sources, struct problem *problem) {
    const char *path = cli_text(arguments, table->name);
    if (!path)
        return true;
    const char *extension = strrchr(path, '.');
    struct buffer text = {0};
    bool rendered =
        extension && strcasecmp(extension, ".csv") == 0
            ? rows_write_csv(&text, table, rows, sources)
            : json_write(&text, rows, JSON_LAYOUT_COMPACT) && buffer_append_char(&text, '\n');
    bool saved = rendered ? write_file(path, &text, problem) : problem_no_memory(problem);
    buffer_free(&text);
    return saved;
}

const struct rows_table *outcome_table(const struct spec *spec, enum outcome_table kind) {
    if (kind == OUTCOME_SERIES)
        return rows_series_table(spec);
    return kind == OUTCOME_TIMES ? &rows_times_table : &rows_sizes_table;
}

/* The files are written even if standard output has gone with its terminal. */
static bool deliver(const struct outcome *outcome, const struct spec *spec,
                    const struct cli_arguments *arguments, struct problem *problem) {
    bool printed = outcome_print(outcome->document, problem), saved = true;
    for (enum outcome_table kind = 0; saved && kind < OUTCOME_TABLE_COUNT; kind++)
        saved = outcome_save(arguments, outcome_table(spec, kind), outcome->rows[kind],
                             outcome->source, problem);
    return printed && saved;
}

int outcome_finish_job(struct work *work, const struct cli_arguments *arguments, pw_job *ledger,
                       const struct problem *failure) {
    struct outcome outcome;
    struct problem problem;
    bool delivered = outcome_take(&outcome, work, ledger, failure, &problem) &&
                     deliver(&outcome, &work->spec, arguments, &problem);
    bool succeeded = delivered && outcome.succeeded;
    if (!outcome_summarise(arguments, outcome.document) && failure)
        cli_fail(failure);
    if (!delivered)
        cli_fail(&problem);
    outcome_free(&outcome);
    return succeeded ? CLI_DONE : CLI_FAILED;
}
