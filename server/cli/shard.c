/* One share of a job, run by hand; see shard.h. For the main thread only. */
#include "cli/shard.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/json.h"
#include "base/log.h"
#include "cli/range_run.h"
#include "cli/work.h"

#define SAVE_SECONDS 60

bool shard_check_plan(const pw_plan *plan, struct problem *problem) {
    if (pw_plan_solves_image(plan))
        return problem_set(problem, 422, "method",
                           "an image is solved in one machine's memory, so it has no shards; to "
                           "share it out, give each run one of its axes");
    if (plan->method == PW_WALK && plan->walk_time == PW_AUTO)
        return problem_set(problem, 422, "walk_time",
                           "shards cannot agree on walk_time \"auto\": give a number, such as the "
                           "walk_time in the result of a small run");
    if (plan->target_error > 0)
        return problem_set(problem, 422, "target_error",
                           "shards cannot stop at a target_error: give clusters instead");
    return true;
}

static uint64_t boundary(uint64_t total, uint64_t shard, uint64_t shards) {
    return total / shards * shard + total % shards * shard / shards; /* total * shard may not fit */
}

struct range shard_units(const pw_plan *plan, uint64_t shard, uint64_t shards) {
    uint64_t total = plan->clusters * plan->sets;
    return (struct range){boundary(total, shard - 1, shards), boundary(total, shard, shards)};
}

bool shard_holds(const pw_plan *plan, uint64_t shard, uint64_t shards, struct range units) {
    if (shard < 1 || shard > shards || shards > SHARD_MAX)
        return false;
    struct range whole = shard_units(plan, shard, shards);
    return units.first == whole.first && units.end <= whole.end;
}

static bool read_share(const char *text, struct part_file_label *label, struct problem *problem) {
    if (!text)
        return problem_set(problem, 400, NULL, "--part needs --shard");
    char *rest;
    label->shard = strtoull(text, &rest, 10);
    if (isdigit((unsigned char)text[0]) && rest[0] == '/' && isdigit((unsigned char)rest[1]))
        label->shards = strtoull(rest + 1, &rest, 10);
    if (*rest || label->shard < 1 || label->shard > label->shards || label->shards > SHARD_MAX)
        return problem_set(problem, 400, NULL,
                           "--shard must be I/N, with I from 1 to N and N up to %d, not \"%s\"",
                           SHARD_MAX, text);
    return true;
}

static bool check_work(const struct work *work, uint64_t shards, struct problem *problem) {
    if (!shard_check_plan(&work->plan, problem))
        return false;
    if (work->seed_drawn)
        return problem_set(problem, 422, "seed", "give the spec a seed: all shards must share it");
    uint64_t total = work->plan.clusters * work->plan.sets;
    return shards <= total ||
           problem_set(problem, 400, NULL, "the job has %" PRIu64 " clusters: use no more shards",
                       total);
}

/* Takes up what an earlier run of this shard saved. Any other file is left as it is. */
static bool resume(struct range_run *run, struct problem *problem) {
    struct part_file file;
    if (part_file_read(run->path, &file, problem)) {
        run->part = part_file_open(&file, run->plan, problem);
        run->label.seconds = file.label.seconds;
        run->label.cpu_seconds = file.label.cpu_seconds;
        part_file_free(&file);
    } else if (problem->status == 404) {
        return true;
    }
    if (run->part) {
        if (shard_holds(run->plan, run->label.shard, run->label.shards, part_file_units(run->part)))
            return true;
        problem_set(problem, 422, NULL, "it holds another shard");
    }
    return problem_set(problem, 500, NULL,
                       "cannot carry on from %s: %s; remove it to start the shard again", run->path,
                       problem->detail);
}

static bool save_part(struct range_run *run, struct problem *problem) {
    return !run->path || part_file_save(run->path, &run->label, run->part, problem);
}

static bool print_part(const struct range_run *run, struct problem *problem) {
    struct buffer text = {0};
    bool printed = part_file_write(&text, &run->label, run->part, problem) &&
                   (file_write_all(STDOUT_FILENO, text.data, text.size) ||
                    problem_from_errno(problem, errno, "cannot print the part"));
    buffer_free(&text);
    return printed;
}

static bool run_shard(struct range_run *run, struct problem *problem) {
    struct range units = shard_units(run->plan, run->label.shard, run->label.shards);
    uint64_t total = range_size(units);
    if (run->path && !resume(run, problem))
        return false;
    if (run->part)
        units.first = part_file_units(run->part).end;
    log_info("shard %" PRIu64 "/%" PRIu64 ": %" PRIu64 " of its %" PRIu64 " clusters to go",
             run->label.shard, run->label.shards, range_size(units), total);
    if (range_size(units) > 0 && !range_run_compute(run, units, problem))
        return false;
    /* A file that was complete already may carry the label of a smaller job. */
    return run->path ? save_part(run, problem) : print_part(run, problem);
}

static bool write_spec(const struct spec *spec, char **text, struct problem *problem) {
    json_t *echo = spec_to_json(spec);
    *text = json_to_text(echo);
    json_decref(echo);
    return *text || problem_no_memory(problem);
}

/* A shard that a release before `dataset` began took the voxels for cubes, and carries on so. */
static unsigned flags_for(const char *path) {
    struct part_file file;
    struct problem reported_later;
    if (!path || !part_file_read(path, &file, &reported_later))
        return 0;
    bool is_old = file.label.spec && !strstr(file.label.spec, "\"dataset\":");
    part_file_free(&file);
    return is_old ? SPEC_STORED : 0;
}

int cli_shard(const struct cli_arguments *arguments) {
    struct problem problem;
    struct work work;
    struct range_run run = {.plan = &work.plan,
                            .save_seconds = SAVE_SECONDS,
                            .save = save_part,
                            .path = cli_text(arguments, "part")};
    if (cli_text(arguments, "checkpoint")) {
        problem_set(&problem, 400, "checkpoint",
                    "a shard saves to --part FILE, not to --checkpoint");
        return cli_fail(&problem);
    }
    if (!read_share(cli_text(arguments, "shard"), &run.label, &problem) ||
        !work_open(&work, arguments, arguments->operands[0], flags_for(run.path), &problem))
        return cli_fail(&problem);

    run.walk_time = work.plan.walk_time;
    bool done = check_work(&work, run.label.shards, &problem) &&
                write_spec(&work.spec, &run.label.spec, &problem) &&
                work_begin(arguments, &run.options, &problem) &&
                work_check_memory(&work.spec, NULL, &run.options, &problem) &&
                run_shard(&run, &problem);
    range_run_drop(&run);
    free(run.label.spec);
    work_close(&work);
    return done ? CLI_DONE : cli_fail(&problem);
}
