/* Parsing a command's words against its option table. Commands read the outcome through cli.h. */
#ifndef PERCWALK_CLI_OPTIONS_H
#define PERCWALK_CLI_OPTIONS_H

#include "cli/cli.h"

/* Takes "--flag value" and "--flag=value", anywhere among the operands and up to a "--". Release
 * the arguments with options_free, also after a failure. */
bool options_parse(const struct cli_command *command, int count, char **words,
                   struct cli_arguments *arguments, struct problem *problem);
void options_free(struct cli_arguments *arguments);

#endif
