/* Slurm's commands and their output; see controller.h. */
#include "slurm/controller.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include "base/log.h"
#include "slurm/process.h"
#include "slurm/reasons.h"

#define SUBMIT_SECONDS 180
#define QUERY_SECONDS 60

/* ---- sbatch --------------------------------------------------------------------------------- */

struct command_line {
    char *words[SLURM_MAX_FLAGS + 32];
    size_t count;
    bool failed;
};

__attribute__((format(printf, 2, 3))) static void add(struct command_line *line, const char *format,
                                                      ...) {
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&line->words[line->count], format, arguments) < 0)
        line->failed = true;
    else
        line->count++;
    va_end(arguments);
}

bool controller_has_memory_flag(const struct slurm_options *options) {
    const char *const *flag = options->flags;
    while (*flag && strncmp(*flag, "--mem=", 6) != 0 && strncmp(*flag, "--mem-p", 7) != 0)
        flag++;
    return *flag;
}

/* The last of a repeated flag wins, so the operator's may replace these. */
static void add_resources(struct command_line *line, const struct slurm_options *options) {
    add(line, "--requeue");
    add(line, "--nodes=1");
    add(line, "--ntasks=1");
    add(line, "--cpus-per-task=%u", options->cpus);
    add(line, "--time=%u", options->minutes);
    if (options->partition)
        add(line, "--partition=%s", options->partition);
    if (options->account)
        add(line, "--account=%s", options->account);
    for (const char *const *flag = options->flags; *flag; flag++)
        add(line, "%s", *flag);
}

bool controller_submit(const struct controller *controller, const char *name, const char *folder,
                       const struct array *array, bool has_image, struct problem *problem) {
    struct command_line line = {0};
    add(&line, "sbatch");
    if (array->mebibytes > 0)
        add(&line, "--mem=%zuM", array->mebibytes);
    add_resources(&line, &controller->options);
    add(&line, "--parsable");
    add(&line, "--job-name=%s-%s", name, array->id);
    add(&line, "--array=0-%zu", array->count - 1);
    add(&line, "--chdir=%s", folder);
    add(&line, "--output=" FOLDER_LOG_PATTERN, array->id);
    add(&line, "--error=" FOLDER_LOG_PATTERN, array->id);
    add(&line, "--open-mode=append");
    add(&line, "%s/" FOLDER_SCRIPT, folder);
    add(&line, "%s", controller->options.program);
    add(&line, "task");
    add(&line, "%s", array->id);
    add(&line, "--threads=%u", controller->options.cpus);
    if (has_image)
        add(&line, "--image=" FOLDER_IMAGE);

    struct buffer reply = {0};
    bool submitted = line.failed ? problem_no_memory(problem)
                                 : process_run((const char *const *)line.words, SUBMIT_SECONDS,
                                               &controller->stop, &reply, problem);
    if (submitted)
        log_info("slurm: submitted %s-%s as job %.*s, tasks: %zu", name, array->id,
                 (int)strcspn(buffer_text(&reply), ";\n"), buffer_text(&reply), array->count);
    buffer_free(&reply);
    for (size_t i = 0; i < line.count; i++)
        free(line.words[i]);
    return submitted;
}

/* ---- squeue --------------------------------------------------------------------------------- */

enum column { SLURM_ID, INDEX, STATE, EXIT_STATUS, NAME, REASON, COLUMNS };

bool controller_list(const struct controller *controller, struct buffer *listing,
                     struct problem *problem) {
    static const char format[] =
        "--Format=ArrayJobID:|,ArrayTaskID:|,State:|,exit_code:|,Name:|,Reason:";
    static const char *const words[] = {"squeue",  "--me",         "--all", "--noheader",
                                        "--array", "--states=all", format,  NULL};
    return process_run(words, QUERY_SECONDS, &controller->stop, listing, problem);
}

static bool is_one_of(const char *word, const char *const *words) {
    while (*words && strcmp(word, *words) != 0)
        words++;
    return *words;
}

/* A state that is not known to be final counts as alive, so that its units are not run twice. */
static enum squeue_state classify(const char *state, const char *reason) {
    static const char *const failures[] = {"BOOT_FAIL", "CANCELLED", "DEADLINE",
                                           "FAILED",    "NODE_FAIL", "OUT_OF_MEMORY",
                                           "PREEMPTED", "TIMEOUT",   NULL};
    static const char *const waits[] = {"PENDING",       "REQUEUED",  "REQUEUE_FED",
                                        "RESV_DEL_HOLD", "SUSPENDED", NULL};
    if (reason_is_requeue_hold(state, reason))
        return SQUEUE_HELD;
    if (is_one_of(state, waits))
        return isfinite(reason_patience(reason)) ? SQUEUE_BLOCKED : SQUEUE_PENDING;
    if (strcmp(state, "COMPLETED") == 0)
        return SQUEUE_COMPLETED;
    return is_one_of(state, failures) ? SQUEUE_FAILED : SQUEUE_RUNNING;
}

static bool is_number(const char *text) {
    size_t digits = strspn(text, "0123456789");
    return digits > 0 && digits <= 10 && text[digits] == '\0';
}

/* Up to 22.05 it is a status as from wait(), and from 23.02 "status:signal". */
static void parse_exit_code(const char *text, struct squeue_row *row) {
    char *rest;
    int number = (int)strtol(text, &rest, 10);
    if (*rest == ':') {
        row->exit_status = number;
        row->signal = (int)strtol(rest + 1, NULL, 10);
    } else if (WIFSIGNALED(number)) {
        row->signal = WTERMSIG(number);
    } else {
        row->exit_status = WEXITSTATUS(number);
    }
}

static bool parse_line(char *line, struct squeue_row *row) {
    char *columns[COLUMNS];
    for (int i = 0; i < COLUMNS; i++)
        if (!(columns[i] = strsep(&line, "|")))
            return false;
    if (!is_number(columns[SLURM_ID]))
        return false;
    char *dash = is_number(columns[INDEX]) ? strrchr(columns[NAME], '-') : NULL;
    if (dash)
        *dash = '\0';
    *row = (struct squeue_row){.owner = dash ? columns[NAME] : "",
                               .array = dash ? dash + 1 : "",
                               .index = (unsigned)strtoul(columns[INDEX], NULL, 10),
                               .slurm_id = columns[SLURM_ID],
                               .state = classify(columns[STATE], columns[REASON]),
                               .state_text = columns[STATE],
                               .reason = columns[REASON]};
    parse_exit_code(columns[EXIT_STATUS], row);
    return true;
}

bool controller_next_row(char **listing, struct squeue_row *row) {
    while (*listing)
        if (parse_line(strsep(listing, "\n"), row))
            return true;
    return false;
}

/* ---- scancel -------------------------------------------------------------------------------- */

void cancellation_add(struct cancellation *cancellation, const struct squeue_row *row,
                      bool whole_array) {
    if (cancellation->count == CONTROLLER_MAX_CANCELS)
        return;
    char *id = cancellation->ids[cancellation->count];
    if (whole_array)
        snprintf(id, CONTROLLER_ID_SIZE, "%s", row->slurm_id);
    else
        snprintf(id, CONTROLLER_ID_SIZE, "%s_%u", row->slurm_id, row->index);
    for (size_t i = 0; i < cancellation->count; i++)
        if (strcmp(cancellation->ids[i], id) == 0)
            return;
    cancellation->count++;
}

bool controller_cancel(const struct controller *controller, const struct cancellation *cancellation,
                       struct problem *problem) {
    if (cancellation->count == 0)
        return true;
    const char *words[CONTROLLER_MAX_CANCELS + 3] = {"scancel", "--quiet"};
    for (size_t i = 0; i < cancellation->count; i++)
        words[i + 2] = cancellation->ids[i];
    struct buffer reply = {0};
    bool cancelled = process_run(words, QUERY_SECONDS, &controller->stop, &reply, problem);
    buffer_free(&reply);
    return cancelled;
}
