/* `percwalk run --estimate`. For the main thread only. */
#ifndef PERCWALK_CLI_ESTIMATE_H
#define PERCWALK_CLI_ESTIMATE_H

#include <jansson.h>

#include "cli/cli.h"

/* Prints what a spec or a study would cost. Returns an enum cli_exit. */
int cli_estimate(const struct cli_arguments *arguments, const json_t *request);

#endif
