/* It refuses what `run` would. The document is that of /v1/estimates, and a terminal gets it in
 * words as well. */
#include "cli/estimate.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/clock.h"
#include "cli/outcome.h"
#include "cli/work.h"
#include "cost/estimate.h"
#include "pool/machine.h"
#include "spec/study.h"

static void print_words(const struct estimate *estimate) {
    if (isinf(estimate->most))
        fprintf(stderr, "At least %s of CPU time, perhaps %s",
                clock_format_span(estimate->least).text, clock_format_span(estimate->seconds).text);
    else
        fprintf(stderr, "About %s of CPU time (%s to %s)",
                clock_format_span(estimate->seconds).text, clock_format_span(estimate->least).text,
                clock_format_span(estimate->most).text);
    fprintf(stderr, ", and %.0f MiB of memory.\n", estimate->memory / (1 << 20));
    if (estimate->note[0])
        fprintf(stderr, "%s\n", estimate->note);
    if (estimate->advice.text[0])
        fprintf(stderr, "%s\n", estimate->advice.text);
}

static bool describe_jobs(const struct cli_arguments *arguments,
                          const struct batch_options *options, const struct spec *specs,
                          struct cost_job *jobs, size_t count, struct problem *problem) {
    const struct image_source source = work_source(arguments);
    struct image_summary summary;
    bool ready = work_summarise(arguments, &specs[0], &summary, problem);
    for (size_t i = 0; ready && i < count; i++) {
        jobs[i].spec = specs[i];
        ready = work_adopt(&jobs[i].spec, &summary, problem) &&
                work_check_memory(&jobs[i].spec, &summary, options, problem);
        if (ready && specs[i].is_image) {
            jobs[i].source = source;
            (void)snprintf(jobs[i].path, sizeof jobs[i].path, "%s", source.path);
            cost_job_take_image(&jobs[i], &summary);
        }
    }
    summary_free(&summary);
    return ready;
}

static bool print_estimate(const struct cli_arguments *arguments, const struct spec *specs,
                           size_t count, struct problem *problem) {
    struct batch_options options;
    if (!work_begin(arguments, &options, problem))
        return false;
    const struct cost_machine machine = {
        .threads = options.threads > 0 ? options.threads : machine_threads(),
        .cpu = options.cpu,
        .memory = options.memory > 0 ? options.memory : machine_memory_budget(),
        .max_cpu_seconds = INFINITY};
    struct cost_job *jobs = calloc(count, sizeof *jobs);
    if (!jobs)
        return problem_no_memory(problem);
    struct estimate estimate;
    const bool made = describe_jobs(arguments, &options, specs, jobs, count, problem) &&
                      estimate_make(jobs, count, &machine, options.stop, &estimate, problem);
    json_t *document = made ? estimate_to_json(&estimate) : NULL;
    const bool printed = made && outcome_print(document, problem);
    json_decref(document);
    if (printed && isatty(STDERR_FILENO) && !cli_switch(arguments, "quiet"))
        print_words(&estimate);
    free(jobs);
    return printed;
}

int cli_estimate(const struct cli_arguments *arguments, const json_t *request) {
    const unsigned flags = work_spec_flags(arguments);
    struct problem problem;
    struct study study;
    struct spec spec;
    bool printed = false;
    if (!spec_is_study(request)) {
        printed = spec_from_json(request, flags, &spec, &problem) &&
                  print_estimate(arguments, &spec, 1, &problem);
    } else if (study_from_json(request, flags, &study, &problem)) {
        printed = print_estimate(arguments, study.specs, study.count, &problem);
        study_free(&study);
    }
    return printed ? CLI_DONE : cli_fail(&problem);
}
