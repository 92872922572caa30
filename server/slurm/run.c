/* One job's dealings with its folder and the controller; see run.h. */
#include "slurm/run.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/log.h"

#define QUOTA_WAIT_SECONDS 30
#define LOG_TAIL_SIZE 900
#define MEMORY_GROWTH 4

struct slurm_run *slurm_run_new(const char *root, const char *name, uv_async_t *wake,
                                const pw_plan *plan, struct orders orders) {
    struct slurm_run *run = calloc(1, sizeof *run);
    if (!run || asprintf(&run->folder, "%s/%s", root, name) < 0) {
        free(run);
        return NULL;
    }
    snprintf(run->name, sizeof run->name, "%s", name);
    mailbox_init(&run->mailbox, wake, plan, orders);
    return run;
}

void slurm_run_free(struct slurm_run *run) {
    task_table_free(&run->table);
    free(run->image);
    free(run->spec);
    mailbox_destroy(&run->mailbox);
    free(run->folder);
    free(run);
}

static void give_up(struct slurm_run *run, const char *summary, const char *cause) {
    char message[MAILBOX_FAILURE_SIZE];
    snprintf(message, sizeof message, "%s: %s", summary, cause);
    if (!run->given_up)
        mailbox_post_failure(&run->mailbox, message);
    run->given_up = true;
}

void slurm_run_blame_settings(struct slurm_run *run, const char *cause) {
    give_up(run, "Slurm will not run tasks with this server's --slurm settings", cause);
}

/* Counts a failure to deliver `unit`: it delays the next attempt, or in the end fails the job. */
static void strike(struct slurm_run *run, uint64_t unit, const char *cause) {
    if (run->given_up || !task_table_count_failure(&run->table, unit))
        return;
    unsigned failures = run->table.failures;
    log_warning("slurm: %s: attempt %u of %d failed: %s", run->name, failures, TASK_MAX_FAILURES,
                cause);
    run->not_before = clock_seconds() + (failures - 1) * (failures - 1);
    if (failures < TASK_MAX_FAILURES)
        return;
    char summary[80];
    snprintf(summary, sizeof summary, "the same work failed on Slurm %u times in a row; last",
             failures);
    give_up(run, summary, cause);
}

void slurm_run_count_failure(struct slurm_run *run, const struct problem *problem) {
    struct range missing = pw_ranges_gap(&run->table.received, EVERY_UNIT);
    strike(run, missing.first, problem->detail);
}

/* ---- Opening and finishing ------------------------------------------------------------------ */

static bool inherit_array(void *context, const char *name, struct problem *problem) {
    struct slurm_run *run = context;
    char id[ARRAY_ID_SIZE];
    struct array array;
    struct problem unreadable;
    if (!folder_names_array(name, id))
        return true;
    if (!folder_read_array(run->folder, id, &array, &unreadable)) {
        log_warning("slurm: %s; its units will be submitted again", unreadable.detail);
        return true;
    }
    return task_table_add(&run->table, &array, true) || problem_no_memory(problem);
}

bool slurm_run_open(struct slurm_run *run) {
    if (run->opened || run->given_up || clock_seconds() < run->not_before)
        return run->opened;
    struct problem problem;
    run->table.count = 0;
    run->opened = folder_prepare(run->folder, run->spec, run->image, &problem) &&
                  folder_list(run->folder, inherit_array, run, &problem);
    if (!run->opened)
        slurm_run_count_failure(run, &problem);
    else if (run->table.count > 0)
        log_info("slurm: %s: found %zu earlier tasks", run->name, run->table.count);
    return run->opened;
}

static bool forget_array(void *folder, const char *name, struct problem *problem) {
    (void)problem;
    char id[ARRAY_ID_SIZE];
    if (folder_names_array(name, id))
        folder_remove_array(folder, id);
    return true;
}

bool slurm_run_finish(struct slurm_run *run) {
    struct problem problem;
    if (run->orders.action == ACTION_PAUSE) {
        /* An array that stays costs the next run a moment to find it dead, and no more. */
        folder_list(run->folder, forget_array, run->folder, &problem);
        return true;
    }
    if (folder_remove(run->folder, &problem))
        return true;
    log_warning("slurm: %s", problem.detail);
    return ++run->table.failures > 2 * TASK_MAX_FAILURES; /* then the next start sweeps it */
}

/* ---- Parts ---------------------------------------------------------------------------------- */

static void refuse(struct slurm_run *run, struct range units, const struct problem *problem) {
    struct folder_path path = folder_part(run->folder, units);
    problem_set(&run->last_refusal, 422, NULL, "the part %s was refused: %s",
                strrchr(path.text, '/') + 1, problem->detail);
    log_warning("slurm: %s: %s", run->name, run->last_refusal.detail);
    unlink(path.text);
    struct task *task = task_table_holder(&run->table, units.first);
    if (task)
        task->has_bad_file = true;
}

/* False if there is no point in going on to other parts now. */
static bool receive(struct slurm_run *run, struct range units) {
    struct task_table *table = &run->table;
    struct problem problem;
    struct part_file file = {0};
    bool posted = part_file_read(folder_part(run->folder, units).text, &file, &problem) &&
                  mailbox_post_part_file(&run->mailbox, &file, units, run->walk_time, &problem);
    double seconds = file.label.seconds;
    part_file_free(&file);

    if (!posted) {
        if (problem.status == 422 || problem.status == 413)
            refuse(run, units, &problem);
        else if (problem.status != 410)
            run->last_refusal = problem; /* it may be readable next time */
        return problem.status != 410;
    }
    table->timed_units += (double)range_size(units);
    table->timed_seconds += fmax(seconds, 1e-6);
    return pw_ranges_add(&table->received, units); /* if not, the job drops the second copy */
}

void slurm_run_collect(struct slurm_run *run) {
    struct range *parts;
    size_t count;
    struct problem problem;
    if (!folder_list_parts(run->folder, &parts, &count, &problem)) {
        log_warning("slurm: %s", problem.detail);
        run->opened = false;
        return;
    }
    for (size_t i = 0; i < count; i++) {
        uint64_t fresh = range_size(pw_ranges_gap(&run->table.received, parts[i]));
        if (fresh == range_size(parts[i])) {
            if (!receive(run, parts[i]))
                break;
            continue;
        }
        /* A task that ran twice leaves parts that overlap others. They cannot be counted, and must
         * not pass for done. And a requeued task goes by its files, so those stay while it may. */
        bool overlaps = fresh > 0;
        if (overlaps || (parts[i].end <= run->orders.saved &&
                         !task_table_holder(&run->table, parts[i].first))) {
            struct task *task = overlaps ? task_table_holder(&run->table, parts[i].first) : NULL;
            if (task)
                task->has_bad_file = true;
            unlink(folder_part(run->folder, parts[i]).text);
        }
    }
    free(parts);
}

/* ---- Tasks ---------------------------------------------------------------------------------- */

static void explain_loss(const struct slurm_run *run, const struct task *task,
                         struct buffer *cause) {
    const struct problem *refusal = &run->last_refusal;
    if (!task->seen && refusal->status != 0) {
        buffer_append_text(cause, refusal->detail);
        return;
    }
    buffer_append_text(cause, task->verdict);
    if (!task->failed && refusal->status != 0)
        buffer_printf(cause, "; %s", refusal->detail);
    char tail[LOG_TAIL_SIZE];
    folder_read_log(run->folder, task->array, task->index, tail, sizeof tail);
    if (tail[0])
        buffer_printf(cause, "; its log ends: %s", tail);
    else
        buffer_append_text(cause, "; it left no log: do the nodes share the --slurm folder?");
}

/* The request was a guess. A task's budget follows from it, so it may also stop by itself. */
static void raise_memory(struct slurm_run *run, const struct task *task, const char *cause) {
    bool ran_out = strstr(cause, "OUT_OF_MEMORY") || strstr(cause, "Exceeded job memory limit") ||
                   strstr(cause, pw_status_message(PW_MEMORY_LIMIT));
    if (!ran_out || run->mebibytes == 0 || run->mebibytes >= MEMORY_GROWTH * task->mebibytes)
        return;
    run->mebibytes = MEMORY_GROWTH * task->mebibytes;
    log_info("slurm: %s: tasks now ask for %zu MiB", run->name, run->mebibytes);
}

static void handle_loss(struct slurm_run *run, const struct task *task, uint64_t unit,
                        bool cluster_busy) {
    if (task->inherited)
        return;
    if (task->hopeless) {
        slurm_run_blame_settings(run, task->verdict);
        return;
    }
    if (!task->seen && cluster_busy) {
        /* Slurm takes other tasks of ours, so this may be a quota in the site's own words. */
        run->not_before = clock_seconds() + QUOTA_WAIT_SECONDS;
        return;
    }
    struct buffer cause = {0};
    explain_loss(run, task, &cause);
    raise_memory(run, task, buffer_text(&cause));
    strike(run, unit, buffer_text(&cause));
    buffer_free(&cause);
}

/* The task with the lowest units that is lost, or that has delivered; table->count if none. */
static size_t next_to_remove(const struct task_table *table, double now) {
    size_t lowest = table->count;
    for (size_t i = 0; i < table->count; i++) {
        const struct task *task = &table->tasks[i];
        if (range_size(pw_ranges_gap(&table->received, task->units)) == 0)
            return i;
        if (task_is_lost(task, now) &&
            (lowest == table->count || task->units.first < table->tasks[lowest].units.first))
            lowest = i;
    }
    return lowest;
}

bool slurm_run_review_tasks(struct slurm_run *run, bool cluster_busy) {
    struct task_table *table = &run->table;
    double now = clock_seconds();
    bool lost = false;
    for (size_t i; (i = next_to_remove(table, now)) < table->count;) {
        struct task task = table->tasks[i];
        struct range missing = pw_ranges_gap(&table->received, task.units);
        if (range_size(missing) > 0) {
            handle_loss(run, &task, missing.first, cluster_busy);
            lost = true;
        }
        folder_remove_log(run->folder, task.array, task.index);
        if (!task_table_remove(table, i))
            folder_remove_array(run->folder, task.array);
    }
    return lost;
}

void slurm_run_post_wait(struct slurm_run *run, const char *other) {
    const char *reason = task_table_waiting_for(&run->table);
    if (!reason)
        reason = "";
    else if (!reason[0])
        reason = clock_seconds() < run->not_before ? "another attempt" : other;
    if (run->given_up || strcmp(reason, run->waiting_for) == 0)
        return;
    snprintf(run->waiting_for, sizeof run->waiting_for, "%s", reason);
    if (reason[0])
        log_info("slurm: %s: waiting for %s", run->name, reason);
    mailbox_post_wait(&run->mailbox, reason);
}
