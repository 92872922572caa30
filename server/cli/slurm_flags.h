/* The flags of `percwalk serve` that concern Slurm. For the main thread only. */
#ifndef PERCWALK_CLI_SLURM_FLAGS_H
#define PERCWALK_CLI_SLURM_FLAGS_H

#include "cli/cli.h"
#include "slurm/slurm.h"

// clang-format off
#define SLURM_FLAGS_OPTIONS                                                                        \
    {"slurm", "DIR", NULL, "run jobs with \"executor\": \"slurm\" through this folder, which the nodes share"}, \
    {"slurm-partition", "NAME", NULL, "the partition of the tasks"},                               \
    {"slurm-account", "NAME", NULL, "the account that the tasks are charged to"},                  \
    {"slurm-time", "MINUTES", "60", "the time limit of a task; tasks are sized to take half of it"}, \
    {"slurm-cpus", "N", "1", "CPUs per task"},                                                     \
    {"slurm-tasks", "N", "100", "tasks pending or running at once, over all jobs"},                \
    {"slurm-flag", "FLAG", NULL, "one more argument for sbatch, as in --slurm-flag=--mem=2G; may be repeated"}, \
    {"slurm-program", "PATH", NULL, "percwalk's path on the nodes, if it is not the same as here"}
// clang-format on

/* Reads those flags and --data. Without --slurm, `options->folder` is NULL. */
bool slurm_flags_read(const struct cli_arguments *arguments, struct slurm_options *options,
                      struct problem *problem);

#endif
