/* One job, from its plan to its ledger; see compute.h. */
#include "cli/compute.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/choice.h"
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

/* The writer stays NULL if no fields are wanted. */
static bool open_writer(const struct work *work, const char *name, size_t place,
                        struct fields_writer **writer, struct problem *problem) {
    struct fields_target target;
    if (!name || !spec_solves_image(&work->spec))
        return true;
    if (!choose_target(name, place, &target, problem))
        return false;
    *writer = fields_writer_new(&target, &work->loaded.shape);
    return *writer || problem_no_memory(problem);
}

bool compute_job(struct work *work, const struct cli_arguments *arguments,
                 const struct batch_options *options, size_t place, struct meter *meter,
                 pw_job **ledger, struct problem *problem) {
    *ledger = NULL;
    struct fields_writer *writer = NULL;
    if (!open_writer(work, cli_text(arguments, "fields"), place, &writer, problem))
        return false;
    pw_status status = pw_job_new(&work->plan, ledger);
    if (status == PW_OK) {
        struct batch_options own = *options;
        work->cpu_seconds = 0;
        own.cpu_seconds = &work->cpu_seconds;
        own.fields = fields_writer_sink(writer);
        status = batch_run_job(&work->plan, *ledger, &own, meter_tick, meter);
    }
    work->status = status;
    bool failed = status != PW_OK && status != PW_STOPPED;
    if (status == PW_FIELDS_LOST)
        *problem = *fields_writer_problem(writer);
    else if (failed)
        problem_from_engine(problem, status);
    fields_writer_free(writer);
    return !failed;
}
