/* `percwalk merge`: adds the parts of a job's shards up to the document that `run` would print.
 *
 * It names every file that it cannot count and every shard that it lacks, and prints a result only
 * if there are none. It holds one part at a time, so it reads the files more than once.
 */
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "cli/outcome.h"
#include "cli/shard.h"
#include "slurm/part_file.h"

#define CLEAR_LEAD 100 /* the vote on the spec ends here, to spare reading every file */

struct entry {
    const char *path;
    struct range units;
};

struct merge {
    struct work work;
    uint64_t shards;
    struct entry *entries; /* the files that belong to the job */
    size_t count;
    size_t faults;
    struct ranges counted;
};

/* Finds the spec that most parts carry, by Boyer and Moore's vote; a tie goes to the first. */
static bool elect(const struct cli_arguments *arguments, struct part_file *winner) {
    size_t lead = 0;
    for (int i = 0; i < arguments->operand_count && lead < CLEAR_LEAD; i++) {
        struct part_file file;
        struct problem reported_later;
        if (!part_file_read(arguments->operands[i], &file, &reported_later))
            continue;
        if (file.label.spec && lead == 0) {
            part_file_free(winner);
            *winner = file;
            lead = 1;
            continue;
        }
        if (file.label.spec)
            lead = file.label.shards == winner->label.shards &&
                           strcmp(file.label.spec, winner->label.spec) == 0
                       ? lead + 1
                       : lead - 1;
        part_file_free(&file);
    }
    return winner->label.spec && winner->label.shards > 0 && winner->label.shards <= SHARD_MAX;
}

static bool open_job(struct merge *merge, const struct cli_arguments *arguments,
                     struct problem *problem) {
    struct part_file winner = {0};
    bool opened = elect(arguments, &winner)
                      ? work_open_text(&merge->work, arguments, winner.label.spec,
                                       strlen(winner.label.spec), SPEC_STORED, problem)
                      : problem_set(problem, 500, NULL,
                                    "%s is not a whole part from `percwalk run --shard`%s",
                                    arguments->operands[0],
                                    arguments->operand_count > 1 ? ", nor is any other file" : "");
    merge->shards = winner.label.shards;
    part_file_free(&winner);
    return opened;
}

static pw_part *load(const pw_plan *plan, const char *path, double *cpu_seconds,
                     struct problem *problem) {
    struct part_file file;
    pw_part *part = NULL;
    if (part_file_read(path, &file, problem)) {
        part = part_file_open(&file, plan, problem);
        if (part &&
            !shard_holds(plan, file.label.shard, file.label.shards, part_file_units(part))) {
            problem_set(problem, 422, NULL,
                        "it is foreign: its job has another number of clusters");
            pw_part_free(part);
            part = NULL;
        }
        *cpu_seconds = file.label.cpu_seconds;
        part_file_free(&file);
    }
    if (!part)
        problem_set(problem, 500, NULL, "%s: %s", path, problem->detail);
    return part;
}

static void fault(struct merge *merge, const struct problem *problem) {
    cli_fail(problem);
    merge->faults++;
}

static int by_units(const void *left, const void *right) {
    return pw_range_compare(&((const struct entry *)left)->units,
                            &((const struct entry *)right)->units);
}

static bool summary(struct merge *merge, const struct cli_arguments *arguments,
                    struct problem *problem) {
    merge->entries = calloc((size_t)arguments->operand_count, sizeof *merge->entries);
    if (!merge->entries)
        return problem_no_memory(problem);
    for (int i = 0; i < arguments->operand_count; i++) {
        double cpu_seconds;
        struct problem refusal;
        pw_part *part = load(&merge->work.plan, arguments->operands[i], &cpu_seconds, &refusal);
        if (part)
            merge->entries[merge->count++] =
                (struct entry){arguments->operands[i], part_file_units(part)};
        else
            fault(merge, &refusal);
        pw_part_free(part);
    }
    qsort(merge->entries, merge->count, sizeof *merge->entries, by_units);
    return true;
}

/* A second copy of a shard, or an earlier save of it, is passed over. */
static bool add_up(struct merge *merge, pw_job *job, struct problem *problem) {
    merge->work.cpu_seconds = 0;
    for (size_t i = 0; i < merge->count; i++) {
        const struct entry *entry = &merge->entries[i];
        if (range_size(pw_ranges_gap(&merge->counted, entry->units)) < range_size(entry->units))
            continue;
        double cpu_seconds = 0;
        pw_part *part = load(&merge->work.plan, entry->path, &cpu_seconds, problem);
        if (!part)
            return false;
        struct range units = part_file_units(part); /* a running shard may have saved since */
        pw_status status = pw_job_accept(job, part);
        if (status != PW_OK)
            return problem_from_engine(problem, status);
        if (!pw_ranges_add(&merge->counted, units))
            return problem_no_memory(problem);
        merge->work.cpu_seconds += cpu_seconds;
    }
    return true;
}

/* Lists the shards as sbatch --array takes them: "2,5-7". */
static void name_missing(struct merge *merge) {
    struct ranges missing = {0};
    for (uint64_t shard = 1; shard <= merge->shards; shard++)
        if (range_size(pw_ranges_gap(&merge->counted,
                                     shard_units(&merge->work.plan, shard, merge->shards))) > 0)
            pw_ranges_add(&missing, (struct range){shard, shard + 1});

    struct buffer list = {0};
    for (size_t i = 0; i < missing.count; i++) {
        buffer_printf(&list, "%s%" PRIu64, list.size ? "," : "", missing.items[i].first);
        if (range_size(missing.items[i]) > 1)
            buffer_printf(&list, "-%" PRIu64, missing.items[i].end - 1);
        struct problem line;
        if (i + 1 == missing.count || list.size > sizeof line.detail / 2) {
            problem_set(&line, 500, NULL, "missing or unfinished, of %" PRIu64 " shards: %s",
                        merge->shards, buffer_text(&list));
            fault(merge, &line);
            buffer_free(&list);
        }
    }
    pw_ranges_free(&missing);
}

static int merge_parts(struct merge *merge, const struct cli_arguments *arguments) {
    struct problem problem;
    pw_job *job = NULL;
    pw_status status = pw_job_new(&merge->work.plan, &job);
    bool added = (status == PW_OK || problem_from_engine(&problem, status)) &&
                 shard_check_plan(&merge->work.plan, &problem) &&
                 summary(merge, arguments, &problem) && add_up(merge, job, &problem);
    int outcome = CLI_FAILED;
    if (!added)
        outcome = cli_fail(&problem);
    else if (!pw_job_done(job))
        name_missing(merge);
    else if (merge->faults == 0)
        outcome = outcome_finish_job(&merge->work, arguments, job, NULL);
    pw_job_free(job);
    return outcome;
}

static int run(const struct cli_arguments *arguments) {
    struct problem problem;
    struct merge merge = {0};
    if (!open_job(&merge, arguments, &problem))
        return cli_fail(&problem);
    int outcome = merge_parts(&merge, arguments);
    pw_ranges_free(&merge.counted);
    free(merge.entries);
    work_close(&merge.work);
    return outcome;
}

static const struct cli_option options[] = {
    WORK_IMAGE_OPTIONS,
    WORK_OUTPUT_OPTIONS,
    {"quiet", NULL, NULL, "show no summary on a terminal"},
    {0},
};

const struct cli_command cli_merge_command = {
    .name = "merge",
    .operands = "PART...",
    .summary = "combine the parts from `run --shard` into the job's document",
    .details = "The parts carry their spec, and may come in any order. Shards that are missing\n"
               "and files that are foreign or damaged are named, and the exit status is then 1.\n",
    .options = options,
    .least_operands = 1,
    .most_operands = INT_MAX,
    .run = run,
};
