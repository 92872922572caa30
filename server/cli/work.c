/* From a spec file and flags to a job that is ready to run. */
#include "cli/work.h"

#include <libgen.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "base/file.h"
#include "pool/machine.h"
#include "report/rows.h"
#include "spec/memory.h"

/* ---- Stopping ------------------------------------------------------------------------------- */

static atomic_bool interrupted;

/* timeout(1) and batch systems signal both the process and its group, so a second signal that
 * follows at once is still the first request. */
static void note_interruption(int number) {
    static _Atomic int64_t first_ms;
    int64_t none = 0;
    int64_t now = clock_now_ms();
    atomic_store(&interrupted, true);
    if (!atomic_compare_exchange_strong(&first_ms, &none, now) && now - first_ms > 1000) {
        sigaction(number, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
        raise(number);
    }
}

/* Both the kernel and the shell may send this, and nobody is left who could be impatient. */
static void note_hang_up(int number) {
    (void)number;
    atomic_store(&interrupted, true);
}

static bool is_interrupted(void *context) {
    (void)context;
    return atomic_load(&interrupted);
}

static const struct image_stop on_interruption = {is_interrupted, NULL};

static void catch_signals(void) {
    struct sigaction action = {.sa_handler = note_interruption, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);

    struct sigaction inherited;
    action.sa_handler = note_hang_up;
    if (sigaction(SIGHUP, NULL, &inherited) == 0 &&
        inherited.sa_handler != SIG_IGN) /* as by nohup */
        sigaction(SIGHUP, &action, NULL);
    /* When a session drops, so may the reader of the progress. The files must still be written. */
    sigaction(SIGPIPE, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
}

bool work_begin(const struct cli_arguments *arguments, struct batch_options *options,
                struct problem *problem) {
    static const char *const paths[] = {"best", "portable", "avx2", "avx512", NULL}; /* pw_cpu */
    uint64_t threads = 0;
    int cpu = PW_CPU_BEST;
    size_t memory = 0;
    if (!cli_count(arguments, "threads", 1, MACHINE_MAX_THREADS, &threads, problem) ||
        !cli_choice(arguments, "cpu", paths, &cpu, problem) ||
        !cli_size(arguments, "memory", &memory, problem))
        return false;
    if (!pw_cpu_supported((pw_cpu)cpu))
        return problem_set(problem, 400, "cpu",
                           "this CPU does not support %s; leave --cpu out, as the result is the "
                           "same on every path",
                           paths[cpu]);

    *options = (struct batch_options){
        .threads = (int)threads, .cpu = (pw_cpu)cpu, .memory = memory, .stop = &interrupted};
    catch_signals();
    return true;
}

bool work_check_memory(const struct spec *spec, const struct image_summary *summary,
                       const struct batch_options *options, struct problem *problem) {
    size_t budget = options->memory > 0 ? options->memory : machine_memory_budget();
    struct image_memory memory;
    return spec_solves_image(spec) ? memory_check_image(spec, summary, budget, &memory, problem)
                                   : memory_check_samples(spec, budget, problem);
}

/* ---- Opening -------------------------------------------------------------------------------- */

struct image_source work_source(const struct cli_arguments *arguments) {
    return (struct image_source){.path = cli_text(arguments, "image"),
                                 .shape = cli_text(arguments, "shape"),
                                 .type = cli_text(arguments, "type"),
                                 .dataset = cli_text(arguments, "dataset"),
                                 .may_name_files = true};
}

unsigned work_spec_flags(const struct cli_arguments *arguments) {
    return work_source(arguments).path ? SPEC_IMAGE_AT_HAND : 0;
}

bool work_summarise(const struct cli_arguments *arguments, const struct spec *spec,
                    struct image_summary *summary, struct problem *problem) {
    *summary = (struct image_summary){0};
    struct image_source source = work_source(arguments);
    if (!spec->is_image)
        return true;
    if (!source.path)
        return problem_set(problem, 400, "medium",
                           "this is an image job: give the image's file with --image FILE");
    if (spec->setup.dataset[0] && (spec->is_stored || !source.dataset))
        source.dataset = spec->setup.dataset;
    source.accepted = spec->is_stored;
    if (!summary_read(&source, &on_interruption, summary, problem))
        return false;
    if (spec->medium[0] && strcmp(spec->medium, summary->id) != 0)
        fprintf(stderr, "percwalk: note: the spec names the medium %s, but --image is %s\n",
                spec->medium, summary->id);
    return true;
}

bool work_adopt(struct spec *spec, const struct image_summary *summary, struct problem *problem) {
    if (!spec->is_image)
        return true;
    memcpy(spec->medium, summary->id, sizeof spec->medium);
    return (spec->is_stored || setup_complete(&spec->setup, summary, problem)) &&
           setup_check(&spec->setup, summary, problem);
}

struct work work_unloaded(const struct cli_arguments *arguments, const struct spec *spec) {
    struct work work = {.spec = *spec,
                        .seed_drawn = spec->seed_drawn,
                        .created_ms = clock_now_ms(),
                        .cpu_seconds = NAN};
    if (spec->is_image) {
        char path[PATH_MAX];
        (void)snprintf(path, sizeof path, "%s", work_source(arguments).path);
        (void)snprintf(work.medium_name, sizeof work.medium_name, "%s", basename(path));
    }
    return work;
}

bool work_load(struct work *work, const struct cli_arguments *arguments, const struct spec *spec,
               struct problem *problem) {
    *work = work_unloaded(arguments, spec);
    struct image_source source = work_source(arguments);
    if ((!spec->is_image ||
         image_load(&source, &spec->setup, &on_interruption, &work->loaded, problem)) &&
        spec_plan(spec, &work->loaded, &work->plan, problem))
        return true;
    work_close(work);
    return false;
}

bool work_open_text(struct work *work, const struct cli_arguments *arguments, const char *text,
                    size_t size, unsigned flags, struct problem *problem) {
    struct spec spec;
    struct image_summary summary = {0};
    bool opened = spec_parse(text, size, flags | work_spec_flags(arguments), &spec, problem) &&
                  work_summarise(arguments, &spec, &summary, problem) &&
                  work_adopt(&spec, &summary, problem) &&
                  work_load(work, arguments, &spec, problem);
    summary_free(&summary);
    return opened;
}

bool work_open(struct work *work, const struct cli_arguments *arguments, const char *path,
               unsigned flags, struct problem *problem) {
    struct buffer text = {0};
    bool opened = file_read(path, SPEC_MAX_BYTES, &text, problem) &&
                  work_open_text(work, arguments, text.data, text.size, flags, problem);
    buffer_free(&text);
    return opened;
}

void work_close(struct work *work) {
    image_unload(&work->loaded);
    json_decref(work->series);
    work->series = NULL;
}

/* ---- The series ----------------------------------------------------------------------------- */

bool work_take_series(struct work *work, pw_job *ledger) {
    if (!work->series)
        work->series = json_array();
    while (work->series && !work->series_lost) {
        pw_series_row rows[256];
        size_t count = pw_job_take_rows(ledger, rows, sizeof rows / sizeof *rows);
        if (count == 0)
            return true;
        json_t *more = rows_of_series(rows_series_table(&work->spec), rows, count);
        work->series_lost = json_array_extend(work->series, more) != 0;
        json_decref(more);
    }
    return false;
}
