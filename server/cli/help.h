/* --help and --version, written from the command and option tables. */
#ifndef PERCWALK_CLI_HELP_H
#define PERCWALK_CLI_HELP_H

#include <stdio.h>

#include "cli/cli.h"

/* `commands` ends with NULL. */
void help_print_overview(FILE *out, const struct cli_command *const *commands);

/* These print on standard output, and return CLI_DONE. */
int help_print_command(const struct cli_command *command);
int help_print_version(void);

#endif
