/* `percwalk measure`: an image job from flags, by the better method, as a table for a person.
 *
 * The better method is solving, wherever that fits in memory.
 */
#include <stdio.h>

#include "base/json.h"
#include "cli/compute.h"
#include "cli/outcome.h"
#include "cli/spec_flags.h"
#include "formats/shape.h"
#include "report/text.h"

enum { METHOD_AUTO, METHOD_SOLVE, METHOD_WALK };
static const char *const methods[] = {"auto", "solve", "walk", NULL};

enum { MOST_VALUES_LISTED = 12 };

struct measurement {
    struct computation computation;
    json_t *request;
    struct image_summary summary;

    struct work work;
    pw_job *ledger;
    bool too_large; /* to solve */
};

/* Whoever gives no phases has yet to learn what the image holds. */
static int ask_for_phases(const struct cli_arguments *arguments) {
    struct image_summary summary;
    struct problem problem;
    if (!work_summarise(arguments, &(struct spec){.is_image = true}, &summary, &problem))
        return cli_fail(&problem);
    struct buffer values = {0};
    bool listed = summary.value_count <= MOST_VALUES_LISTED;
    for (size_t i = 0; i < summary.value_count; i += listed ? 1 : summary.value_count - 1) {
        const char *between = listed ? ", " : " to ";
        buffer_printf(&values, "%s%s", i ? between : "",
                      value_format(summary.values[i].value, summary_style(&summary)).text);
        if (listed)
            buffer_printf(&values, " (%.1f%%)",
                          100 * (double)summary.values[i].count /
                              (double)image_voxels(&summary.shape));
    }
    problem_set(&problem, 400, "phase",
                "the image is %s, with the values %s; give each a conductivity, as in --phase 0=1 "
                "--phase 1-255=0",
                shape_format(&summary.shape).text, buffer_text(&values));
    buffer_free(&values);
    summary_free(&summary);
    return cli_fail(&problem);
}

static bool load(struct measurement *measurement, int method, struct problem *problem) {
    struct computation *computation = &measurement->computation;
    const struct cli_arguments *arguments = computation->arguments;
    struct image_summary *summary = &measurement->summary;
    struct spec spec;
    if (!json_put(measurement->request, "method", json_string(methods[method])))
        return problem_no_memory(problem);
    if (!spec_from_json(measurement->request, SPEC_IMAGE_AT_HAND, &spec, problem) ||
        (!summary->id[0] && !work_summarise(arguments, &spec, summary, problem)) ||
        !work_adopt(&spec, summary, problem))
        return false;
    measurement->too_large = !work_check_memory(&spec, summary, &computation->options, problem);
    return !measurement->too_large &&
           saved_run_open(&computation->checkpoint, arguments, &spec, 1, NULL, problem) &&
           work_load(&measurement->work, arguments, &spec, problem);
}

static bool measure_by(struct measurement *measurement, int method, struct problem *problem) {
    if (!load(measurement, method, problem))
        return false;
    struct meter meter = meter_start(cli_switch(measurement->computation.arguments, "quiet"), "");
    bool computed = compute_job(&measurement->computation, &measurement->work, 0, &meter,
                                &measurement->ledger, problem);
    meter_erase(&meter);
    /* A checkpoint of the solve is no use to a walk. */
    measurement->too_large =
        measurement->work.status == PW_TOO_LARGE && !measurement->computation.checkpoint;
    return computed;
}

static void drop_work(struct measurement *measurement) {
    pw_job_free(measurement->ledger);
    measurement->ledger = NULL;
    work_close(&measurement->work);
}

static bool measure(struct measurement *measurement, struct problem *problem) {
    const struct cli_arguments *arguments = measurement->computation.arguments;
    bool has_fields = cli_text(arguments, "fields");
    int method = METHOD_AUTO;
    if (!cli_choice(arguments, "method", methods, &method, problem) ||
        !outcome_check_file(arguments, "fields", problem) ||
        !work_begin(arguments, &measurement->computation.options, problem))
        return false;
    if (method == METHOD_WALK && has_fields)
        return problem_set(problem, 400, "fields", "--fields is for --method solve");
    if (method != METHOD_AUTO || has_fields)
        return measure_by(measurement, method == METHOD_WALK ? method : METHOD_SOLVE, problem);

    bool solved = measure_by(measurement, METHOD_SOLVE, problem);
    if (solved || !measurement->too_large)
        return solved;
    fputs("percwalk: note: the image is too large to solve in --memory; walking instead\n", stderr);
    drop_work(measurement);
    return measure_by(measurement, METHOD_WALK, problem);
}

static bool print(struct measurement *measurement, struct problem *problem) {
    struct outcome outcome;
    struct buffer text = {0};
    bool printed = outcome_take(&outcome, &measurement->work, measurement->ledger, NULL, problem);
    if (printed && cli_switch(measurement->computation.arguments, "json"))
        printed = outcome_print(outcome.document, problem);
    else if (printed)
        printed = text_write(&text, outcome.document) || problem_no_memory(problem);
    fputs(buffer_text(&text), stdout);
    buffer_free(&text);
    outcome_free(&outcome);
    return printed;
}

static int run(const struct cli_arguments *arguments) {
    if (!cli_text(arguments, "phase"))
        return ask_for_phases(arguments);
    struct problem problem;
    struct measurement measurement = {.computation.arguments = arguments,
                                      .request = spec_flags_read(arguments, &problem)};
    bool measured = measurement.request && measure(&measurement, &problem);
    saved_run_close(measurement.computation.checkpoint);
    bool done =
        measured && print(&measurement, &problem) &&
        (pw_job_done(measurement.ledger) ||
         problem_set(&problem, 500, NULL, "stopped by a signal, short of the target error"));
    drop_work(&measurement);
    summary_free(&measurement.summary);
    json_decref(measurement.request);
    return done ? CLI_DONE : cli_fail(&problem);
}

static const struct cli_option options[] = {
    SPEC_FLAGS_OPTIONS,
    {"method", "METHOD", "auto", "solve, walk, or auto: solve if that fits in memory"},
    WORK_READING_OPTIONS,
    {"json", NULL, NULL, "print the job's document, as `percwalk run` does, in place of the table"},
    COMPUTE_OPTIONS,
    {0},
};

const struct cli_command cli_measure_command = {
    .name = "measure",
    .operands = "IMAGE",
    .summary = "print an image's conductivity and tortuosity along each axis",
    .details = "Measures a segmented scan, with no daemon and no JSON. Without --phase it lists\n"
               "the image's values. For the pores' tortuosity, give them 1 and the rest 0:\n\n"
               "  percwalk measure scan.tif --phase 0=1 --phase 1-255=0\n",
    .options = options,
    .least_operands = 1,
    .most_operands = 1,
    .operand_name = "image",
    .run = run,
};
