/* One job's tasks and units; see roster.h. */
#include "slurm/roster.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

bool roster_enlist(struct roster *roster, const struct array *array, bool inherited) {
    struct task *tasks = realloc(roster->tasks, (roster->count + array->count) * sizeof *tasks);
    if (!tasks)
        return false;
    roster->tasks = tasks;
    for (unsigned i = 0; i < array->count; i++) {
        struct task *task = &tasks[roster->count++];
        *task = (struct task){.index = i, .units = array->tasks[i], .inherited = inherited};
        memcpy(task->array, array->id, sizeof task->array);
    }
    return true;
}

bool roster_dismiss(struct roster *roster, size_t position) {
    struct task dismissed = roster->tasks[position];
    roster->tasks[position] = roster->tasks[--roster->count];
    for (size_t i = 0; i < roster->count; i++)
        if (strcmp(roster->tasks[i].array, dismissed.array) == 0)
            return true;
    return false;
}

struct task *roster_holder(const struct roster *roster, uint64_t unit) {
    for (size_t i = 0; i < roster->count; i++)
        if (roster->tasks[i].units.first <= unit && unit < roster->tasks[i].units.end)
            return &roster->tasks[i];
    return NULL;
}

/* ---- Who is alive --------------------------------------------------------------------------- */

static void write_verdict(struct task *task, const struct sighting *sighting) {
    int status = (int)strtol(sighting->exit_status, NULL, 10); /* as from wait() */
    bool signalled = WIFSIGNALED(status);
    snprintf(task->verdict, sizeof task->verdict, "Slurm task %s_%u: %s, reason %s, %s %d",
             sighting->slurm_id, sighting->index, sighting->state_text, sighting->reason,
             signalled ? "signal" : "exit status",
             signalled ? WTERMSIG(status) : WEXITSTATUS(status));
}

static void update(struct task *task, const struct sighting *sighting, double now) {
    task->seen = task->listed = true;
    if (sighting->state == SIGHTING_PENDING || sighting->state == SIGHTING_RUNNING) {
        /* It may have ended before, and been requeued. */
        task->inherited = task->failed = false;
        task->ended_at = 0;
    } else if (task->ended_at == 0) {
        task->ended_at = now;
        task->failed = sighting->state != SIGHTING_COMPLETED;
        write_verdict(task, sighting);
    }
}

void roster_sight(struct roster *roster, const struct sighting *sighting, double now) {
    for (size_t i = 0; i < roster->count; i++) {
        struct task *task = &roster->tasks[i];
        if (task->index == sighting->index && strcmp(task->array, sighting->array) == 0) {
            update(task, sighting, now);
            return;
        }
    }
}

void roster_end_listing(struct roster *roster, double now) {
    for (size_t i = 0; i < roster->count; i++) {
        struct task *task = &roster->tasks[i];
        if (!task->listed && task->ended_at == 0) {
            task->ended_at = now;
            snprintf(task->verdict, sizeof task->verdict, "a task is not in Slurm's queue");
        }
        task->listed = false;
    }
}

bool task_is_lost(const struct task *task, double now) {
    bool files_expected = task->seen && !task->failed && !task->spoiled;
    return task->ended_at > 0 &&
           now >= task->ended_at + (files_expected ? ROSTER_LATE_SECONDS : ROSTER_GRACE_SECONDS);
}

static bool is_stuck(const struct roster *roster) {
    struct range unit = {roster->stuck_at, roster->stuck_at + 1};
    return roster->strikes > 0 && range_size(pw_ranges_gap(&roster->received, unit)) > 0;
}

bool roster_strike(struct roster *roster, uint64_t unit) {
    if (!is_stuck(roster) || unit < roster->stuck_at) {
        roster->stuck_at = unit;
        roster->strikes = 0;
    }
    if (unit != roster->stuck_at)
        return false;
    roster->strikes++;
    return true;
}

/* ---- What to submit ------------------------------------------------------------------------- */

/* What is left is spread over the job's share of tasks, so tasks shrink towards the end and finish
 * together. But none should fill more than half its time limit, as nodes differ in speed, and none
 * be so short that starting it costs more than running it. */
static uint64_t task_size(const struct roster *roster, const struct roster_order *order) {
    double size = (double)order->probe;
    if (roster->timed_seconds > 0) {
        struct range open = pw_ranges_gap(&roster->received, (struct range){0, order->horizon});
        double speed = roster->timed_units / roster->timed_seconds;
        size = ceil((double)(order->horizon - open.first) / (double)order->share);
        size = fmax(size, speed * fmin(order->time_limit / 60, 60));
        size = fmin(size, speed * order->time_limit / 2);
    }
    if (is_stuck(roster) && roster->strikes > 1) /* perhaps it runs out of time before it saves */
        size /= pow(8, roster->strikes - 1);
    return (uint64_t)fmax(1, fmin(size, (double)order->horizon));
}

static bool find_taken(const struct roster *roster, struct ranges *taken) {
    bool added = true;
    for (size_t i = 0; added && i < roster->received.count; i++)
        added = pw_ranges_add(taken, roster->received.items[i]);
    for (size_t i = 0; added && i < roster->count; i++)
        added = pw_ranges_add(taken, roster->tasks[i].units);
    return added;
}

bool roster_plan(const struct roster *roster, const struct roster_order *order,
                 struct array *array) {
    size_t most = order->most < ARRAY_MAX_TASKS ? order->most : ARRAY_MAX_TASKS;
    if (roster->timed_seconds == 0 && most > 0)
        most = roster->count == 0; /* the probe runs alone */
    array->count = 0;
    if (most == 0)
        return true;

    struct ranges taken = {0};
    bool found = find_taken(roster, &taken);
    uint64_t size = task_size(roster, order);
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

void roster_free(struct roster *roster) {
    free(roster->tasks);
    pw_ranges_free(&roster->received);
    *roster = (struct roster){0};
}
