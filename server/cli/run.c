/* `percwalk run`: a job or a study, on the spot, with the result that the daemon would give.
 *
 * Whatever can be refused is refused before any work. After that the document is printed
 * however the work ends, so an interrupted run still gives its estimate so far.
 */
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/json.h"
#include "cli/compute.h"
#include "cli/estimate.h"
#include "cli/outcome.h"
#include "cli/shard.h"
#include "report/source.h"
#include "report/study.h"
#include "spec/decode.h"
#include "spec/study.h"

/* ---- Steps that jobs and studies share ------------------------------------------------------ */

/* Without a daemon to store them, it is the flag that keeps fields. */
static bool check_fields(const struct cli_arguments *arguments, const struct spec *specs,
                         size_t count, struct problem *problem) {
    bool has_fields = false, asks = false;
    for (size_t i = 0; i < count; i++) {
        has_fields |= spec_solves_image(&specs[i]);
        asks |= specs[i].keeps_fields;
    }
    if (!cli_text(arguments, "fields")) {
        if (asks)
            fputs("percwalk: note: the fields are not kept without --fields NAME\n", stderr);
        return true;
    }
    return has_fields ? outcome_check_file(arguments, "fields", problem)
                      : problem_set(problem, 400, "fields",
                                    "--fields is for an image job with \"method\": \"solve\"");
}

static bool prepare(struct computation *run, struct spec *specs, size_t count,
                    struct problem *problem) {
    const struct cli_arguments *arguments = run->arguments;
    struct image_summary summary = {0};
    bool ready = outcome_check_files(arguments, problem) &&
                 outcome_check_file(arguments, "table", problem) &&
                 check_fields(arguments, specs, count, problem) &&
                 work_begin(arguments, &run->options, problem) &&
                 work_summarise(arguments, &specs[0], &summary, problem);
    for (size_t i = 0; ready && i < count; i++)
        ready = work_adopt(&specs[i], &summary, problem) &&
                work_check_memory(&specs[i], &summary, &run->options, problem);
    summary_free(&summary);
    if (ready && specs[0].executor == SPEC_SLURM)
        fputs("percwalk: note: only the daemon uses Slurm; running here instead\n", stderr);
    return ready;
}

/* ---- A job ---------------------------------------------------------------------------------- */

static int run_job(struct computation *run, const json_t *request) {
    struct spec spec;
    struct work work;
    struct problem problem;
    if (cli_text(run->arguments, "table")) {
        problem_set(&problem, 400, "table", "--table is for studies; a job has --times or --sizes");
        return cli_fail(&problem);
    }
    if (!spec_from_json(request, work_spec_flags(run->arguments), &spec, &problem) ||
        !prepare(run, &spec, 1, &problem) ||
        !saved_run_open(&run->checkpoint, run->arguments, &spec, 1, NULL, &problem) ||
        !work_load(&work, run->arguments, &spec, &problem))
        return cli_fail(&problem);

    pw_job *ledger = NULL;
    struct meter meter = meter_start(cli_switch(run->arguments, "quiet"), "");
    bool failed = !compute_job(run, &work, 0, &meter, &ledger, &problem);
    meter_erase(&meter);
    saved_run_save(run->checkpoint);
    int status = outcome_finish_job(&work, run->arguments, ledger, failed ? &problem : NULL);
    pw_job_free(ledger);
    work_close(&work);
    return status;
}

/* ---- A study -------------------------------------------------------------------------------- */

/* One job's failure is its own: the study carries on. False only if the outcome is lost. */
static bool run_point(const struct computation *run, const struct study *study, size_t index,
                      struct outcome *outcome, struct problem *problem) {
    char label[48];
    (void)snprintf(label, sizeof label, "%zu/%zu ", index + 1, study->count);
    struct work work = work_unloaded(run->arguments, &study->specs[index]);
    pw_job *ledger = NULL;
    struct problem failure;
    struct meter meter = meter_start(cli_switch(run->arguments, "quiet"), label);
    bool failed = !atomic_load(run->options.stop) &&
                  !(work_load(&work, run->arguments, &study->specs[index], &failure) &&
                    compute_job(run, &work, index + 1, &meter, &ledger, &failure)) &&
                  !atomic_load(run->options.stop);
    if (ledger)
        meter_finish(&meter, ledger);

    bool taken = outcome_take(outcome, &work, ledger, failed ? &failure : NULL, problem);
    if (failed) {
        problem_set(&failure, failure.status, NULL, "job %sfailed: %s", label, failure.detail);
        cli_fail(&failure);
    }
    pw_job_free(ledger);
    work_close(&work);
    return taken;
}

/* Appends a job's rows, each led by the varied value and the job's id from its table row. */
static bool gather_rows(json_t *all, const json_t *rows, json_t *table_row) {
    void *varied = json_object_iter(table_row);
    bool complete = true;
    for (size_t i = 0; complete && i < json_array_size(rows); i++) {
        json_t *row = json_object();
        complete = json_push(all, row) &&
                   json_put(row, json_object_iter_key(varied),
                            json_incref(json_object_iter_value(varied))) &&
                   json_put(row, "job", json_incref(json_object_get(table_row, "job"))) &&
                   json_object_update(row, json_array_get(rows, i)) == 0;
    }
    return complete;
}

/* Writes one of the jobs' tables for them all. */
static bool save_rows(const struct cli_arguments *arguments, const struct study *study,
                      const json_t *table, const struct outcome *outcomes, enum outcome_table kind,
                      struct problem *problem) {
    json_t *rows = json_array(), *sources = json_array();
    bool complete = rows && sources;
    for (size_t i = 0; complete && i < study->count; i++) {
        complete = gather_rows(rows, outcomes[i].rows[kind], json_array_get(table, i));
        while (complete && json_array_size(sources) < json_array_size(rows))
            complete = json_push(sources, json_incref(outcomes[i].source));
    }
    bool saved = complete ? outcome_save(arguments, outcome_table(&study->specs[0], kind), rows,
                                         sources, problem)
                          : problem_no_memory(problem);
    json_decref(sources);
    json_decref(rows);
    return saved;
}

static bool save_study(const struct cli_arguments *arguments, const struct study *study,
                       const json_t *document, const struct outcome *outcomes,
                       struct problem *problem) {
    static const struct rows_table study_table = {.name = "table"}; /* which is never empty */
    const json_t *table = json_object_get(document, "table");
    json_t *source = document ? source_of(document) : NULL;
    bool saved = source ? outcome_save(arguments, &study_table, table, source, problem)
                        : problem_no_memory(problem);
    json_decref(source);
    for (enum outcome_table kind = 0; saved && kind < OUTCOME_TABLE_COUNT; kind++)
        saved = save_rows(arguments, study, table, outcomes, kind, problem);
    return saved;
}

static json_t *study_document(const struct study *study, const struct outcome *outcomes,
                              int64_t created_ms) {
    struct report_job jobs[STUDY_MAX_JOBS];
    for (size_t i = 0; i < study->count; i++)
        jobs[i] = outcomes[i].job;
    char id[RANDOM_ID_SIZE];
    random_id(id);

    /* The image's id was not known when the echo was made. */
    const struct spec *first = &study->specs[0];
    bool named = !first->is_image || json_put(json_object_get(study->echo, "spec"), "medium",
                                              json_string(first->medium));
    char *request = named ? json_to_text(study->echo) : NULL;
    struct report_study report = {id, NULL, request, created_ms, jobs, study->count};
    json_t *document = request ? report_study_json(&report) : NULL;
    free(request);
    return document;
}

static int run_points(const struct computation *run, const struct study *study,
                      struct outcome *outcomes) {
    struct problem problem;
    int64_t created_ms = clock_now_ms();
    bool succeeded = true;
    for (size_t i = 0; i < study->count; i++) {
        if (!run_point(run, study, i, &outcomes[i], &problem))
            return cli_fail(&problem);
        succeeded = succeeded && outcomes[i].succeeded;
    }
    saved_run_save(run->checkpoint);
    json_t *document = study_document(study, outcomes, created_ms);
    bool printed = outcome_print(document, &problem);
    bool saved = save_study(run->arguments, study, document, outcomes, &problem);
    outcome_summarise(run->arguments, document);
    json_decref(document);
    if (!printed || !saved)
        return cli_fail(&problem);
    return succeeded ? CLI_DONE : CLI_FAILED;
}

static int run_study(struct computation *run, const json_t *request) {
    struct study study;
    struct problem problem;
    if (!study_from_json(request, work_spec_flags(run->arguments), &study, &problem))
        return cli_fail(&problem);

    struct outcome *outcomes = calloc(study.count, sizeof *outcomes);
    if (!outcomes)
        problem_no_memory(&problem);
    int status = outcomes && prepare(run, study.specs, study.count, &problem) &&
                         study_echo_images(&study, &problem) &&
                         saved_run_open(&run->checkpoint, run->arguments, study.specs, study.count,
                                        study.echo, &problem)
                     ? run_points(run, &study, outcomes)
                     : cli_fail(&problem);
    for (size_t i = 0; outcomes && i < study.count; i++)
        outcome_free(&outcomes[i]);
    free(outcomes);
    study_free(&study);
    return status;
}

/* ---- The command ---------------------------------------------------------------------------- */

static int run_request(const struct cli_arguments *arguments) {
    if (!cli_switch(arguments, "estimate") &&
        (cli_text(arguments, "shard") || cli_text(arguments, "part")))
        return cli_shard(arguments);

    struct buffer text = {0};
    struct problem problem;
    json_t *request = file_read(arguments->operands[0], SPEC_MAX_BYTES, &text, &problem)
                          ? decode_object(text.data, text.size, &problem)
                          : NULL;
    buffer_free(&text);
    if (!request) {
        cli_fail(&problem);
        return problem.status == 503 ? CLI_FAILED : CLI_BAD_USAGE;
    }

    struct computation run = {.arguments = arguments};
    int status = cli_switch(arguments, "estimate") ? cli_estimate(arguments, request)
                 : spec_is_study(request)          ? run_study(&run, request)
                                                   : run_job(&run, request);
    saved_run_close(run.checkpoint);
    json_decref(request);
    return status;
}

static const struct cli_option options[] = {
    WORK_IMAGE_OPTIONS,
    WORK_OUTPUT_OPTIONS,
    {"table", "FILE", NULL, "also write a study's table, likewise"},
    {"estimate", NULL, NULL, "run nothing: print the CPU time and memory that it would take"},
    COMPUTE_OPTIONS,
    SHARD_OPTIONS,
    {0},
};

const struct cli_command cli_run_command = {
    .name = "run",
    .operands = "SPEC.json|-",
    .summary = "run a job or a study here and now, with no daemon",
    .details =
        "Runs a job or a study with no daemon. Its document goes to standard output, and\n"
        "progress and a summary to standard error. Ctrl-C or a hang-up stops it and\n"
        "prints the estimate so far; with --checkpoint, the same command carries on.\n"
        "The result depends on the spec alone, not on --threads, --memory or --cpu.\n\n"
        "A job:    {\"dimension\": 2, \"r\": 0, \"walk_time\": 1e5, \"clusters\": 10000}\n"
        "A solve:  {\"method\": \"solve\", \"dimension\": 3}\n"
        "An image: {\"method\": \"solve\", \"phases\": {\"0\": 1, \"1\": 0}}  with --image FILE\n"
        "A study:  {\"spec\": {...}, \"vary\": {\"r\": [0.1, 0.01, 0.001]}}\n",
    .options = options,
    .least_operands = 1,
    .most_operands = 1,
    .run = run_request,
};
