/* One job's tasks and units; see task_table.h. */
#include "slurm/task_table.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "slurm/reasons.h"

bool task_table_add(struct task_table *table, const struct array *array, bool inherited) {
    struct task *tasks = realloc(table->tasks, (table->count + array->count) * sizeof *tasks);
    if (!tasks)
        return false;
    table->tasks = tasks;
    for (unsigned i = 0; i < array->count; i++) {
        struct task *task = &tasks[table->count++];
        *task = (struct task){.index = i,
                              .units = array->tasks[i],
                              .mebibytes = array->mebibytes,
                              .inherited = inherited};
        memcpy(task->array, array->id, sizeof task->array);
    }
    return true;
}

bool task_table_remove(struct task_table *table, size_t position) {
    struct task removed = table->tasks[position];
    table->tasks[position] = table->tasks[--table->count];
    for (size_t i = 0; i < table->count; i++)
        if (strcmp(table->tasks[i].array, removed.array) == 0)
            return true;
    return false;
}

struct task *task_table_holder(const struct task_table *table, uint64_t unit) {
    for (size_t i = 0; i < table->count; i++)
        if (table->tasks[i].units.first <= unit && unit < table->tasks[i].units.end)
            return &table->tasks[i];
    return NULL;
}

/* ---- Who is alive --------------------------------------------------------------------------- */

static bool is_stranded(const struct squeue_row *row) {
    return row->state == SQUEUE_BLOCKED || row->state == SQUEUE_HELD;
}

static void write_verdict(struct task *task, const struct squeue_row *row) {
    char ending[32] = "";
    if (row->signal != 0)
        snprintf(ending, sizeof ending, ", signal %d", row->signal);
    else if (row->exit_status != 0 || !is_stranded(row))
        snprintf(ending, sizeof ending, ", exit status %d", row->exit_status);
    snprintf(task->verdict, sizeof task->verdict, "Slurm task %s_%u: %s, reason %s%s",
             row->slurm_id, row->index, row->state_text, row->reason, ending);
}

/* Slurm's reason is "None" until it has weighed a new task, and for one that is suspended. */
static void write_reason(struct task *task, const struct squeue_row *row) {
    const char *reason = row->reason;
    if (strcmp(reason, "None") == 0)
        reason = strcmp(row->state_text, "PENDING") == 0 ? "" : row->state_text;
    snprintf(task->reason, sizeof task->reason, "%s", reason);
    utf8_repair(task->reason);
}

static void update(struct task *task, const struct squeue_row *row, double now) {
    task->seen = task->listed = true;
    task->running = row->state == SQUEUE_RUNNING;
    write_reason(task, row);
    if (row->state != SQUEUE_BLOCKED)
        task->blocked_at = 0;
    else if (task->blocked_at == 0)
        task->blocked_at = now;
    bool in_doubt = task->blocked_at > 0 && now < task->blocked_at + reason_patience(row->reason);

    if (row->state == SQUEUE_PENDING || row->state == SQUEUE_RUNNING) {
        /* It may have ended before, and been requeued. */
        task->inherited = task->failed = task->hopeless = false;
        task->ended_at = 0;
    } else if (task->ended_at == 0 && !in_doubt) {
        task->ended_at = now;
        task->failed = row->state != SQUEUE_COMPLETED;
        task->hopeless = row->state == SQUEUE_BLOCKED;
        write_verdict(task, row);
    }
}

bool task_table_note_row(struct task_table *table, const struct squeue_row *row, double now) {
    for (size_t i = 0; i < table->count; i++) {
        struct task *task = &table->tasks[i];
        if (task->index == row->index && strcmp(task->array, row->array) == 0) {
            update(task, row, now);
            return is_stranded(row) && task->ended_at > 0;
        }
    }
    return is_stranded(row);
}

void task_table_end_listing(struct task_table *table, double now) {
    for (size_t i = 0; i < table->count; i++) {
        struct task *task = &table->tasks[i];
        if (!task->listed && task->ended_at == 0) {
            task->ended_at = now;
            snprintf(task->verdict, sizeof task->verdict, "a task is not in Slurm's queue");
        }
        task->listed = false;
    }
}

const char *task_table_waiting_for(const struct task_table *table) {
    const struct task *lowest = NULL;
    for (size_t i = 0; i < table->count; i++) {
        const struct task *task = &table->tasks[i];
        if (task->ended_at > 0)
            continue;
        if (task->running)
            return NULL;
        if (task->reason[0] && (!lowest || task->units.first < lowest->units.first))
            lowest = task;
    }
    return lowest ? lowest->reason : "";
}

bool task_is_lost(const struct task *task, double now) {
    bool files_expected = task->seen && !task->failed && !task->has_bad_file;
    return task->ended_at > 0 &&
           now >= task->ended_at + (files_expected ? TASK_LATE_SECONDS : TASK_GRACE_SECONDS);
}

static bool is_stuck(const struct task_table *table) {
    struct range unit = {table->stuck_at, table->stuck_at + 1};
    return table->failures > 0 && range_size(pw_ranges_gap(&table->received, unit)) > 0;
}

bool task_table_count_failure(struct task_table *table, uint64_t unit) {
    if (!is_stuck(table) || unit < table->stuck_at) {
        table->stuck_at = unit;
        table->failures = 0;
    }
    if (unit != table->stuck_at)
        return false;
    table->failures++;
    return true;
}

/* ---- What to submit ------------------------------------------------------------------------- */

/* What is left is spread over the job's share of tasks, so tasks shrink towards the end and finish
 * together. But none should fill more than half its time limit, as nodes differ in speed, and none
 * be so short that starting it costs more than running it. */
static uint64_t task_size(const struct task_table *table, const struct array_request *order) {
    double size = (double)order->probe;
    if (table->timed_seconds > 0) {
        struct range open = pw_ranges_gap(&table->received, (struct range){0, order->horizon});
        double speed = table->timed_units / table->timed_seconds;
        size = ceil((double)(order->horizon - open.first) / (double)order->share);
        size = fmax(size, speed * fmin(order->time_limit / 60, 60));
        size = fmin(size, speed * order->time_limit / 2);
    }
    if (is_stuck(table) && table->failures > 1) /* perhaps it runs out of time before it saves */
        size /= pow(8, table->failures - 1);
    return (uint64_t)fmax(1, fmin(size, (double)order->horizon));
}

static bool find_taken(const struct task_table *table, struct ranges *taken) {
    bool added = true;
    for (size_t i = 0; added && i < table->received.count; i++)
        added = pw_ranges_add(taken, table->received.items[i]);
    for (size_t i = 0; added && i < table->count; i++)
        added = pw_ranges_add(taken, table->tasks[i].units);
    return added;
}

bool task_table_plan(const struct task_table *table, const struct array_request *order,
                     struct array *array) {
    size_t most = order->most < ARRAY_MAX_TASKS ? order->most : ARRAY_MAX_TASKS;
    if (table->timed_seconds == 0 && most > 0)
        most = table->count == 0; /* the probe runs alone */
    array->count = 0;
    if (most == 0)
        return true;

    struct ranges taken = {0};
    bool found = find_taken(table, &taken);
    uint64_t size = task_size(table, order);
    for (uint64_t next = 0; found && array->count < most;) {
        struct range gap = pw_ranges_gap(&taken, (struct range){next, order->horizon});
        if (range_size(gap) == 0)
            break;
        if (range_size(gap) > size + size / 4) /* leave no scrap for a task of its own */
            gap.end = gap.first + size;
        array->tasks[array->count++] = gap;
        next = gap.end;
    }
    pw_ranges_free(&taken);
    return found;
}

void task_table_free(struct task_table *table) {
    free(table->tasks);
    pw_ranges_free(&table->received);
    *table = (struct task_table){0};
}
