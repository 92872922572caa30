/* The flags of `percwalk serve` that concern Slurm; see slurm_flags.h. */
#include "cli/slurm_flags.h"

#include "pool/machine.h"

#define MAX_MINUTES (365 * 24 * 60)
#define MAX_TASKS 10000

static bool read_count(const struct cli_arguments *arguments, const char *name, uint64_t most,
                       unsigned *count, struct problem *problem) {
    uint64_t value = 1;
    bool valid = cli_count(arguments, name, 1, most, &value, problem);
    *count = (unsigned)value;
    return valid;
}

/* A word that is not a flag would be taken by sbatch for the script to run. */
static bool read_extra_flags(const struct cli_arguments *arguments, struct slurm_options *options,
                             struct problem *problem) {
    const char *flag;
    for (int i = 0; (flag = cli_text_at(arguments, "slurm-flag", i)); i++) {
        if (i == SLURM_MAX_FLAGS)
            return problem_set(problem, 400, NULL, "give --slurm-flag %d times at most",
                               SLURM_MAX_FLAGS);
        if (flag[0] != '-')
            return problem_set(problem, 400, NULL,
                               "--slurm-flag takes a flag of sbatch with its value in one word, "
                               "as in --slurm-flag=--mem=2G, not \"%s\"",
                               flag);
        options->flags[i] = flag;
    }
    return true;
}

bool slurm_flags_read(const struct cli_arguments *arguments, struct slurm_options *options,
                      struct problem *problem) {
    *options = (struct slurm_options){.folder = cli_text(arguments, "slurm"),
                                      .data = cli_text(arguments, "data"),
                                      .program = cli_text(arguments, "slurm-program"),
                                      .partition = cli_text(arguments, "slurm-partition"),
                                      .account = cli_text(arguments, "slurm-account")};
    return read_count(arguments, "slurm-time", MAX_MINUTES, &options->minutes, problem) &&
           read_count(arguments, "slurm-cpus", MACHINE_MAX_THREADS, &options->cpus, problem) &&
           read_count(arguments, "slurm-tasks", MAX_TASKS, &options->tasks, problem) &&
           read_extra_flags(arguments, options, problem);
}
