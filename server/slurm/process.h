/* Runs one of Slurm's commands to its end, from an argument vector and never through a shell.
 *
 * It blocks, on an event loop of its own, so it is not for the daemon's loop thread.
 */
#ifndef PERCWALK_SLURM_PROCESS_H
#define PERCWALK_SLURM_PROCESS_H

#include <stdatomic.h>

#include "base/buffer.h"
#include "base/problem.h"

/* Appends the command's standard output to `output`. The command is killed after `seconds`, or
 * soon after `stop` is set. If it fails, the problem holds what it said on standard error. */
bool process_run(const char *const *arguments, double seconds, const atomic_bool *stop,
                 struct buffer *output, struct problem *problem);

#endif
