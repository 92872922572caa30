/* Usage: bench_merge [PARTS [FOLDER]]
 *
 * Writes PARTS part files (10000) under FOLDER (/tmp), then times adding them up: by the daemon's
 * Slurm executor, and by `percwalk merge`. No Slurm is needed, and none is asked.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "base/clock.h"
#include "base/number.h"
#include "cli/cli.h"
#include "slurm/folder.h"
#include "slurm/part_file.h"
#include "slurm/slurm.h"
#include "spec/spec.h"

/* A part's size depends on its rows of times and on how many of the tally's blocks it touches.
 * These walks are too short to cost much, but there are enough of them to touch every block. */
#define WALK_TIME 1000
#define UNITS_PER_PART 64
#define NAME "bench"

struct bench {
    size_t parts;
    char root[FOLDER_MAX_PATH / 2], folder[FOLDER_MAX_PATH];
    char spec_text[200];
    struct spec spec;
    char **words; /* of the merge command */
    size_t bytes;
};

static struct problem problem;

static void require(bool condition, const char *what) {
    if (!condition) {
        fprintf(stderr, "bench_merge: cannot %s. %s\n", what, problem.detail);
        exit(1);
    }
}

static double thread_seconds(void) {
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static pw_part *walk(pw_worker *walker, struct range units) {
    pw_status status =
        pw_worker_feed(walker, (pw_chunk){0, WALK_TIME, units.first, range_size(units)});
    pw_part *part = NULL;
    while (status == PW_OK && !(part = pw_worker_take(walker)))
        status = pw_worker_run(walker, 1000000);
    require(part, "walk");
    return part;
}

static void write_parts(struct bench *bench) {
    pw_worker_options options = pw_worker_options_default();
    pw_worker *walker;
    require(pw_worker_new(&bench->spec.plan, &options, &walker) == PW_OK, "make a walker");
    for (size_t i = 0; i < bench->parts; i++) {
        struct range units = {i * UNITS_PER_PART, (i + 1) * UNITS_PER_PART};
        struct part_file_label label = {bench->spec_text, i + 1, bench->parts, 1, 1};
        struct folder_path path = folder_part(bench->folder, units);
        struct stat file;
        pw_part *part = walk(walker, units);
        require(part_file_save(path.text, &label, part, &problem) && stat(path.text, &file) == 0 &&
                    (bench->words[2 + i] = strdup(path.text)),
                "write a part");
        bench->bytes += (size_t)file.st_size;
        pw_part_free(part);
    }
    pw_worker_free(walker);
}

static void take_rows(struct executor_job *job, double cpu_seconds) {
    (void)cpu_seconds;
    pw_series_row rows[64];
    while (pw_job_take_rows(job->ledger, rows, 64) > 0)
        continue;
}

static void give_up(struct executor_job *job, const char *message) {
    (void)job;
    require(false, message);
}

static bool keep(void *context, const char *id) {
    (void)context;
    (void)id;
    return true;
}

static void report(const char *what, double seconds, const struct bench *bench) {
    fprintf(stderr, "%-38s %8.3f s %9.1f us a part\n", what, seconds,
            1e6 * seconds / (double)bench->parts);
}

static void time_executor(const struct bench *bench) {
    uv_loop_t *loop = uv_default_loop();
    struct slurm_options options = {
        .folder = bench->root, .data = bench->root, .minutes = 60, .cpus = 1, .tasks = 1};
    struct executor_job job = {.id = NAME,
                               .note = NAME,
                               .spec_text = bench->spec_text,
                               .plan = &bench->spec.plan,
                               .advanced = take_rows,
                               .fail = give_up};
    struct slurm *slurm = slurm_open(loop, &options, keep, NULL, &problem);
    require(slurm && pw_job_new(job.plan, &job.ledger) == PW_OK, "open the executor");
    const struct executor *executor = slurm_executor(slurm);

    double began = clock_seconds(), cpu_began = thread_seconds();
    require(executor->start(executor->context, &job, &problem), "start the job");
    while (!pw_job_done(job.ledger))
        uv_run(loop, UV_RUN_ONCE);
    report("daemon: list, read, check and add", clock_seconds() - began, bench);
    report("  of which on the API's thread", thread_seconds() - cpu_began, bench);

    executor->stop(executor->context, &job, EXECUTOR_DETACHED);
    slurm_close(slurm);
    uv_run(loop, UV_RUN_DEFAULT);
    pw_job_free(job.ledger);
}

static void time_listing(const struct bench *bench) {
    struct range *parts = NULL;
    size_t count = 0;
    double began = clock_seconds();
    require(folder_list_parts(bench->folder, &parts, &count, &problem), "list the parts");
    report("daemon: list the folder again", clock_seconds() - began, bench);
    free(parts);
}

static void time_command(struct bench *bench) {
    bench->words[0] = "percwalk";
    bench->words[1] = "merge";
    require(freopen("/dev/null", "w", stdout), "discard the document");
    double began = clock_seconds();
    require(cli_main((int)bench->parts + 2, bench->words) == CLI_DONE, "merge");
    report("percwalk merge", clock_seconds() - began, bench);
}

int main(int argc, char **argv) {
    static struct bench bench;
    double parts = 10000;
    require(argc < 2 || (number_parse(argv[1], &parts) && parts >= 1 && parts <= 1e6),
            "read the number of parts");
    bench.parts = (size_t)parts;
    snprintf(bench.root, sizeof bench.root, "%s/percwalk-XXXXXX", argc > 2 ? argv[2] : "/tmp");
    snprintf(bench.spec_text, sizeof bench.spec_text,
             "{\"dimension\": 2, \"walk_time\": %d, \"clusters\": %zu, \"seed\": 1}", WALK_TIME,
             bench.parts * UNITS_PER_PART);
    require(mkdtemp(bench.root), "make a folder");
    snprintf(bench.folder, sizeof bench.folder, "%s/" NAME, bench.root);
    bench.words = calloc(bench.parts + 3, sizeof *bench.words);
    require(bench.words && setenv("PATH", bench.root, 1) == 0 && /* where there is no squeue */
                spec_parse(bench.spec_text, strlen(bench.spec_text), 0, &bench.spec, &problem) &&
                folder_prepare(bench.folder, bench.spec_text, NULL, &problem),
            "prepare");

    write_parts(&bench);
    fprintf(stderr, "%zu parts of %zu bytes\n", bench.parts, bench.bytes / bench.parts);
    time_executor(&bench);
    time_listing(&bench);
    time_command(&bench);

    double began = clock_seconds();
    require(folder_remove(bench.folder, &problem) && remove(bench.root) == 0, "clean up");
    report("daemon: remove the files", clock_seconds() - began, &bench);
    return 0;
}
