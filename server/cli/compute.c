/* One job, from its plan to its ledger; see compute.h. */
#include "cli/compute.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/choice.h"
#include "base/json.h"
#include "cli/outcome.h"
#include "fields/writer.h"

static bool choose_target(const char *name, size_t place, struct fields_target *target,
                          struct problem *problem) {
    static const char *const endings[] = {".npy", ".tif", ".tiff", NULL};
    const char *dot = strrchr(name, '.');
    int ending = dot ? choice_find(dot, endings) : -1;
    int length = (int)(ending >= 0 ? (size_t)(dot - name) : strlen(name));
    char number[24] = "";
    if (place > 0)
        (void)snprintf(number, sizeof number, "-%zu", place);
    *target = (struct fields_target){.format = ending > 0 ? FIELDS_TIFF : FIELDS_NPY};
    return snprintf(target->prefix, sizeof target->prefix, "%.*s%s", length, name, number) <
               (int)sizeof target->prefix ||
           problem_from_errno(problem, ENAMETOOLONG, "cannot use --fields");
}

/* Where a job's exports are from, as text to be released with free(). */
static char *describe_source(struct work *work, struct problem *problem) {
    struct outcome outcome;
    char *text =
        outcome_take(&outcome, work, NULL, NULL, problem) ? json_to_text(outcome.source) : NULL;
    outcome_free(&outcome);
    return text;
}

struct fields_output {
    struct fields_writer *writer; /* NULL if no fields are wanted */
    char *description;
};

static bool open_writer(const struct computation *computation, struct work *work, size_t place,
                        struct fields_output *output, struct problem *problem) {
    const char *name = cli_text(computation->arguments, "fields");
    struct fields_target target;
    if (!name || !spec_solves_image(&work->spec))
        return true;
    if (!choose_target(name, place, &target, problem))
        return false;
    target.durable = computation->checkpoint; /* an axis that is saved is not solved again */
    target.description = output->description = describe_source(work, problem);
    output->writer = target.description ? fields_writer_new(&target, &work->loaded.shape) : NULL;
    return output->writer || problem_no_memory(problem);
}

struct watch {
    struct work *work;
    struct meter *meter;
    struct saved_run *checkpoint;
    size_t index;
    double cpu_before, cpu_since; /* the start of this run of it */
    bool saving;
};

static void note_state(struct watch *watch, pw_job *ledger) {
    watch->work->cpu_seconds = watch->cpu_before + watch->cpu_since;
    if (watch->checkpoint && work_take_series(watch->work, ledger))
        saved_run_note(watch->checkpoint, watch->index, watch->work, ledger);
}

static void on_tick(void *context, pw_job *ledger) {
    struct watch *watch = context;
    meter_tick(watch->meter, ledger);
    watch->saving = saved_run_due(watch->checkpoint);
    if (watch->saving)
        note_state(watch, ledger);
}

static void after_tick(void *context) {
    const struct watch *watch = context;
    if (watch->saving)
        saved_run_save(watch->checkpoint);
}

bool compute_job(const struct computation *computation, struct work *work, size_t place,
                 struct meter *meter, pw_job **ledger, struct problem *problem) {
    *ledger = NULL;
    struct fields_output output = {0};
    if (!open_writer(computation, work, place, &output, problem)) {
        free(output.description);
        return false;
    }
    struct watch watch = {work, meter, computation->checkpoint, .index = place - (place > 0)};
    pw_status status = saved_run_begin_job(watch.checkpoint, watch.index, work, ledger);
    if (status == PW_OK) {
        struct batch_options options = computation->options;
        watch.cpu_before = work->cpu_seconds;
        options.cpu_seconds = &watch.cpu_since;
        options.fields = fields_writer_sink(output.writer);
        options.after_tick = after_tick;
        status = batch_run_job(&work->plan, *ledger, &options, on_tick, &watch);
        note_state(&watch, *ledger);
    }
    work->status = status;
    bool failed = status != PW_OK && status != PW_STOPPED;
    if (status == PW_FIELDS_LOST)
        *problem = *fields_writer_problem(output.writer);
    else if (failed)
        problem_from_engine(problem, status);
    fields_writer_free(output.writer);
    free(output.description);
    return !failed;
}
