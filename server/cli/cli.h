/* The command line. Each command is a table row with a table of options, and those tables drive
 * parsing, the PERCWALK_<FLAG> variables, errors and --help.
 *
 * A flag beats its variable, which beats its fallback. For the main thread only.
 */
#ifndef PERCWALK_CLI_CLI_H
#define PERCWALK_CLI_CLI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/problem.h"

enum cli_exit { CLI_DONE = 0, CLI_FAILED = 1, CLI_BAD_USAGE = 2 };

struct cli_option {
    const char *name;     /* "cors-origin" is --cors-origin and PERCWALK_CORS_ORIGIN */
    const char *value;    /* what --help calls the value; NULL for a switch */
    const char *fallback; /* the default, which --help shows; or NULL */
    const char *help;     /* --help wraps it */
};

struct cli_arguments;

struct cli_command {
    const char *name;
    const char *operands;             /* for the usage line, as in "SPEC.json|-"; or NULL */
    const char *summary;              /* one short line */
    const char *details;              /* for --help, printed as it is; or NULL */
    const struct cli_option *options; /* ends with {0} */
    int least_operands, most_operands;
    const char *operand_name; /* if set, cli_text gives the first operand under this name */
    int (*run)(const struct cli_arguments *arguments); /* returns an enum cli_exit */
};

struct cli_arguments {
    const struct cli_command *command;
    const char **operands;
    int operand_count;
    struct cli_flag *flags; /* read through the functions below */
    int flag_count;
};

extern const struct cli_command cli_serve_command, cli_run_command, cli_measure_command,
    cli_merge_command, cli_task_command, cli_token_command, cli_backup_command;

/* The whole program. */
int cli_main(int argc, char **argv);

/* Takes "--flag value" and "--flag=value", anywhere among the operands and up to a "--". Release
 * the arguments with cli_arguments_free, also after a failure. */
bool cli_parse(const struct cli_command *command, int count, char **words,
               struct cli_arguments *arguments, struct problem *problem);
void cli_arguments_free(struct cli_arguments *arguments);

/* An option's value, the last if it was given more than once. NULL if it has none. */
const char *cli_text(const struct cli_arguments *arguments, const char *name);

/* Each value of an option that may be repeated, from index 0; then NULL. */
const char *cli_text_at(const struct cli_arguments *arguments, const char *name, int index);

/* Whether a switch is on. Its variable may be 1, true, yes or on, or 0, false, no or off. */
bool cli_switch(const struct cli_arguments *arguments, const char *name);

/* These leave the result alone if the option has no value, and fail with status 400 if it has a
 * bad one. Sizes are bytes, or take K, M, G or T, each 1024 times the last. `words` ends with
 * NULL. */
bool cli_count(const struct cli_arguments *arguments, const char *name, uint64_t least,
               uint64_t most, uint64_t *count, struct problem *problem);
bool cli_size(const struct cli_arguments *arguments, const char *name, size_t *bytes,
              struct problem *problem);
bool cli_choice(const struct cli_arguments *arguments, const char *name, const char *const *words,
                int *index, struct problem *problem);

/* Prints a problem on standard error. Returns CLI_BAD_USAGE for a status of 4xx, or CLI_FAILED. */
int cli_fail(const struct problem *problem);

#endif
