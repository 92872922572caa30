/* `percwalk task`: one task of an array that a daemon has submitted, run in the job's folder.
 *
 * It computes only those of its units that have no part yet, so a requeued task carries on.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "base/log.h"
#include "base/number.h"
#include "cli/range_run.h"
#include "cli/work.h"
#include "slurm/folder.h"

#define HERE "."

static bool find_units(const struct array *array, struct range *units, struct problem *problem) {
    const char *text = getenv("SLURM_ARRAY_TASK_ID");
    double index;
    if (!text || !number_parse(text, &index) || !number_is_whole(index) || index < 0 ||
        index >= (double)array->count)
        return problem_set(problem, 400, NULL, "SLURM_ARRAY_TASK_ID must be from 0 to %zu",
                           array->count - 1);
    *units = array->tasks[(size_t)index];
    return true;
}

static bool find_saved(struct ranges *saved, struct problem *problem) {
    struct range *parts;
    size_t count;
    if (!folder_list_parts(HERE, &parts, &count, problem))
        return false;
    bool added = true;
    for (size_t i = 0; added && i < count; i++)
        added = pw_ranges_add(saved, parts[i]);
    free(parts);
    return added || problem_no_memory(problem);
}

static bool save_part(struct range_run *run, struct problem *problem) {
    struct folder_path path = folder_part(run->path, part_file_units(run->part));
    bool saved = part_file_save(path.text, &run->label, run->part, problem);
    range_run_drop(run);
    return saved;
}

static bool compute_what_is_missing(struct range_run *run, struct range units,
                                    struct problem *problem) {
    struct ranges saved = {0};
    bool going = find_saved(&saved, problem);
    for (struct range gap; going && range_size(gap = pw_ranges_gap(&saved, units)) > 0;) {
        log_info("computing units %" PRIu64 " to %" PRIu64, gap.first, gap.end - 1);
        going = range_run_compute(run, gap, problem);
        units.first = gap.end;
    }
    range_run_drop(run);
    pw_ranges_free(&saved);
    return going;
}

static int run(const struct cli_arguments *arguments) {
    struct problem problem;
    struct array array;
    struct range units = {0};
    struct work work;
    if (!folder_read_array(HERE, arguments->operands[0], &array, &problem) ||
        !find_units(&array, &units, &problem) ||
        !work_open(&work, arguments, FOLDER_SPEC, SPEC_STORED, &problem))
        return cli_fail(&problem);

    struct range_run run = {.plan = &work.plan,
                            .walk_time = array.walk_time,
                            .save_seconds = array.save_seconds,
                            .save = save_part,
                            .path = HERE};
    bool done = work_begin(arguments, &run.options, &problem) &&
                compute_what_is_missing(&run, units, &problem);
    work_close(&work);
    return done ? CLI_DONE : cli_fail(&problem);
}

static const struct cli_option options[] = {
    {"threads", "N", NULL, "as for `percwalk run`"},
    {"memory", "SIZE", NULL, "as for `percwalk run`"},
    {"cpu", "PATH", "best", "as for `percwalk run`"},
    WORK_IMAGE_OPTIONS,
    {0},
};

const struct cli_command cli_task_command = {
    .name = "task",
    .operands = "ARRAY",
    .summary = "run one task of a Slurm array (serve --slurm submits these itself)",
    .options = options,
    .least_operands = 1,
    .most_operands = 1,
    .run = run,
};
