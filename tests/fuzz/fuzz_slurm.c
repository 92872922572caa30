/* What comes back from a cluster: part files, and the output of squeue and sbatch. */
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "slurm/part_file.h"
#include "slurm/reasons.h"
#include "slurm/task_table.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_as_part(const char *text, size_t size) {
    pw_plan plan = pw_plan_default();
    plan.model.dimension = 2;
    plan.walk_time = 1;
    plan.clusters = 2;
    plan.seed = 1;
    struct part_file file;
    struct problem problem;
    if (part_file_parse(text, size, &file, &problem)) {
        pw_part_free(part_file_open(&file, &plan, &problem));
        part_file_free(&file);
    }
}

static void read_as_listing(const char *text, size_t size) {
    struct task task = {.array = "abcdefgh"};
    struct task_table table = {.tasks = &task, .count = 1};
    struct cancellation cancellation = {0};
    char *listing = strndup(text, size), *rest = listing;
    for (struct squeue_row row; controller_next_row(&rest, &row);) {
        task_table_note_row(&table, &row, 1);
        cancellation_add(&cancellation, &row, false);
    }
    free(listing);
    if (!utf8_valid(task.reason, strlen(task.reason))) /* it goes into the job's JSON */
        abort();

    /* Nothing but ids may reach scancel's command line. */
    for (size_t i = 0; i < cancellation.count; i++)
        if (cancellation.ids[i][strspn(cancellation.ids[i], "0123456789_")] != '\0')
            abort();
}

static void read_as_refusal(const char *text, size_t size) {
    char *complaint = strndup(text, size), limit[EXECUTOR_REASON_SIZE];
    if (reason_for_refusal(complaint, limit) == REFUSAL_NONE || !utf8_valid(limit, strlen(limit)))
        abort();
    free(complaint);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    read_as_part((const char *)data, size);
    read_as_listing((const char *)data, size);
    read_as_refusal((const char *)data, size);
    return 0;
}
