/* What a checkpoint holds, and whether it belongs to the work in hand; see saved_run.h.
 *
 * The content is {"study_seed", "fields", "jobs"}. Each job has its "spec" and, once it has begun,
 * its "ledger", "series" and "cpu_seconds".
 */
#include "cli/saved_run.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/words.h"
#include "cli/checkpoint_file.h"
#include "cli/save_timer.h"

#define SAVE_SECONDS 10

struct saved_run {
    struct checkpoint_file file;
    json_t *content;
    struct save_timer timer;
    bool unsaved, failing;
};

static json_t *job_at(const json_t *content, size_t index) {
    return json_array_get(json_object_get(content, "jobs"), index);
}

/* ---- Opening -------------------------------------------------------------------------------- */

static void adopt_seeds(const json_t *saved, struct spec *specs, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const json_t *seed = json_object_get(json_object_get(job_at(saved, i), "spec"), "seed");
        if (specs[i].seed_drawn && seed)
            specs[i].plan.seed = (uint64_t)json_integer_value(seed);
    }
}

/* As the daemon's extend, this equals a job that asked for so many from the start. */
static bool extends(const json_t *before, const json_t *now) {
    return json_is_null(json_object_get(before, "target_error")) &&
           json_number_value(json_object_get(now, "clusters")) >
               json_number_value(json_object_get(before, "clusters"));
}

/* The first field that would change the result, or NULL. */
static const char *find_difference(const json_t *before, const json_t *now) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)before, key, value) {
        if (!json_equal(value, json_object_get(now, key)) &&
            words_index("name, priority, executor, fields", key) < 0 &&
            !(!strcmp(key, "clusters") && extends(before, now)))
            return key;
    }
    return NULL;
}

static bool check_spec(const struct saved_run *run, const json_t *before, const json_t *now,
                       struct problem *problem) {
    const char *key = find_difference(before, now);
    if (!key)
        return true;
    if (!strcmp(key, "medium"))
        return checkpoint_file_refuse(&run->file, "it is from another image", problem);
    char *saved = json_to_text(json_object_get(before, key));
    char *asked = json_to_text(json_object_get(now, key));
    problem_set(problem, 400, NULL, "it is from another spec, with %s %.200s and not %.200s", key,
                saved ? saved : "null", asked ? asked : "null");
    free(asked);
    free(saved);
    return checkpoint_file_refuse(&run->file, problem->detail, problem);
}

/* A spec's echo as it would be read from the file, where 1.0 has become 1. */
static json_t *stored_echo(const struct spec *spec) {
    json_t *echo = spec_to_json(spec);
    char *text = json_to_text(echo);
    json_t *stored = json_read_text(text);
    free(text);
    json_decref(echo);
    return stored;
}

/* Gives each job its present spec, if the one that it was saved with allows that. */
static bool take_specs(struct saved_run *run, const struct spec *specs, size_t count,
                       struct problem *problem) {
    json_t *jobs = json_object_get(run->content, "jobs");
    for (size_t i = 0; i < count; i++) {
        json_t *echo = stored_echo(&specs[i]);
        bool made = echo && (i < json_array_size(jobs) || json_push(jobs, json_object()));
        json_t *job = json_array_get(jobs, i);
        bool taken =
            made ? check_spec(run, json_object_get(job, "spec"), echo, problem) &&
                       (json_put(job, "spec", json_incref(echo)) || problem_no_memory(problem))
                 : problem_no_memory(problem);
        json_decref(echo);
        if (!taken)
            return false;
    }
    return true;
}

/* NULL if the file has the same kind of work. */
static const char *find_objection(const json_t *saved, size_t count, bool is_study,
                                  bool wants_fields) {
    if (!json_object_get(saved, "study_seed") == is_study)
        return is_study ? "it is from a job, not a study" : "it is from a study, not a job";
    if (json_array_size(json_object_get(saved, "jobs")) != count)
        return "it is from a study with another number of jobs";
    if (wants_fields && !json_is_true(json_object_get(saved, "fields")))
        return "it was saved without --fields, so the axes that it has solved have none";
    return NULL;
}

static bool take_study_seed(json_t *content, json_t *study_echo, bool drawn) {
    json_t *spec = json_object_get(study_echo, "spec");
    json_t *saved = json_object_get(content, "study_seed"), *own = json_object_get(spec, "seed");
    return saved && drawn ? json_put(spec, "seed", json_incref(saved))
                          : json_put(content, "study_seed", own ? json_incref(own) : json_null());
}

static bool take_up(struct saved_run *run, bool wants_fields, struct spec *specs, size_t count,
                    json_t *study_echo, struct problem *problem) {
    const char *objection =
        run->content ? find_objection(run->content, count, study_echo, wants_fields) : NULL;
    if (objection)
        return checkpoint_file_refuse(&run->file, objection, problem);
    if (!run->content)
        run->content = json_pack("{s[]}", "jobs");
    if (!json_put(run->content, "fields", json_boolean(wants_fields)) ||
        (study_echo && !take_study_seed(run->content, study_echo, specs[0].seed_drawn)))
        return problem_no_memory(problem);
    adopt_seeds(run->content, specs, count);
    return take_specs(run, specs, count, problem);
}

bool saved_run_open(struct saved_run **opened, const struct cli_arguments *arguments,
                    struct spec *specs, size_t count, json_t *study_echo, struct problem *problem) {
    const char *path = cli_text(arguments, "checkpoint");
    *opened = NULL;
    if (!path)
        return true;
    struct saved_run *run = calloc(1, sizeof *run);
    if (!run)
        return problem_no_memory(problem);
    run->timer = save_timer_start(SAVE_SECONDS);
    if (!checkpoint_file_open(&run->file, path, &run->content, problem) ||
        !take_up(run, cli_text(arguments, "fields"), specs, count, study_echo, problem)) {
        saved_run_close(run);
        return false;
    }
    *opened = run;
    return true;
}

void saved_run_close(struct saved_run *run) {
    if (!run)
        return;
    saved_run_save(run);
    checkpoint_file_close(&run->file);
    json_decref(run->content);
    free(run);
}

/* ---- A job ---------------------------------------------------------------------------------- */

pw_status saved_run_begin_job(const struct saved_run *run, size_t index, struct work *work,
                              pw_job **ledger) {
    const json_t *job = run ? job_at(run->content, index) : NULL;
    work->cpu_seconds = json_number_value(json_object_get(job, "cpu_seconds"));
    if (!json_object_get(job, "ledger"))
        return pw_job_new(&work->plan, ledger);

    pw_bytes bytes = {0};
    work->series = json_copy(json_object_get(job, "series"));
    pw_status status =
        work->series ? json_to_bytes(json_object_get(job, "ledger"), &bytes) : PW_NO_MEMORY;
    if (status == PW_OK)
        status = pw_job_load(&work->plan, bytes.data, bytes.size, ledger);
    free(bytes.data);
    return status;
}

bool saved_run_due(const struct saved_run *run) {
    return run && save_timer_due(&run->timer);
}

/* Says so once, and again only if a save has succeeded in between. */
static void report_failure(struct saved_run *run, struct problem *problem) {
    problem_set(problem, 500, NULL, "the checkpoint is falling behind: %s", problem->detail);
    if (!run->failing)
        cli_fail(problem);
    run->failing = true;
}

/* NULL for no memory. */
static json_t *capture(const json_t *saved, const struct work *work, const pw_job *ledger) {
    pw_bytes bytes = {0};
    json_t *job = json_object();
    bool complete = pw_job_save(ledger, &bytes) == PW_OK &&
                    json_put(job, "spec", json_incref(json_object_get(saved, "spec"))) &&
                    json_put(job, "cpu_seconds", json_from_double(work->cpu_seconds)) &&
                    json_put(job, "ledger", json_from_bytes(bytes)) &&
                    json_put(job, "series", json_copy(work->series));
    free(bytes.data);
    return json_built(job, complete);
}

void saved_run_note(struct saved_run *run, size_t index, const struct work *work,
                    const pw_job *ledger) {
    if (!run)
        return;
    const json_t *saved = job_at(run->content, index);
    json_t *job = capture(saved, work, ledger);
    struct problem problem;
    if (!job && !problem_no_memory(&problem))
        report_failure(run, &problem);
    else if (!json_equal(json_object_get(job, "ledger"), json_object_get(saved, "ledger")))
        run->unsaved |= json_array_set(json_object_get(run->content, "jobs"), index, job) == 0;
    json_decref(job);
}

void saved_run_save(struct saved_run *run) {
    struct problem problem;
    if (!run)
        return;
    if (run->unsaved && checkpoint_file_write(&run->file, run->content, &problem))
        run->unsaved = run->failing = false;
    else if (run->unsaved)
        report_failure(run, &problem);
    save_timer_lap(&run->timer);
}
