/* Running a job on the spot, with its meter, its checkpoint and the files of its fields: what
 * `run` and `measure` share. For the main thread only. */
#ifndef PERCWALK_CLI_COMPUTE_H
#define PERCWALK_CLI_COMPUTE_H

#include "cli/meter.h"
#include "cli/saved_run.h"

/* Rows for the option table of a command that calls these. */
// clang-format off
#define COMPUTE_OPTIONS                                                                            \
    {"checkpoint", "FILE", NULL, "save the work to FILE as it goes, and carry on from there if run again"}, \
    {"fields", "NAME", NULL, "also write a solved image's potential and flux, as NAME-flux-0.npy and so on; as TIFF if NAME ends in .tif"}, \
    {"threads", "N", NULL, "how many threads work (default: all that this process may use)"},      \
    {"memory", "SIZE", NULL, "the most memory for the work, such as 4G (default: a share of what this process may use)"}, \
    {"cpu", "PATH", "best", "which kernels to use: best, portable, avx2 or avx512"},               \
    {"quiet", NULL, NULL, "show no progress, and no summary on standard error"}
// clang-format on

/* What a command's jobs share. */
struct computation {
    const struct cli_arguments *arguments;
    struct batch_options options;
    struct saved_run *checkpoint; /* or NULL */
};

/* Runs the job, from where the checkpoint has it. Its ledger may come back NULL. `place` is the
 * job's in a study, from 1, or else 0. False if the job failed; being interrupted is no failure. */
bool compute_job(const struct computation *computation, struct work *work, size_t place,
                 struct meter *meter, pw_job **ledger, struct problem *problem);

#endif
