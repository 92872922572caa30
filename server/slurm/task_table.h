/* One job's book-keeping: which units have come back, which are out with tasks, how fast tasks
 * work, and from that, what to submit next.
 *
 * It does no I/O and reads no clock. Start from {0}. Use a table from one thread at a time.
 */
#ifndef PERCWALK_SLURM_TASK_TABLE_H
#define PERCWALK_SLURM_TASK_TABLE_H

#include "engine/base/ranges.h"
#include "slurm/controller.h"
#include "slurm/folder.h"

#define TASK_MAX_FAILURES 4
#define TASK_GRACE_SECONDS 2 /* for the last part of a task that was killed */
#define TASK_LATE_SECONDS 75 /* NFS may show a folder as it was a minute ago */

struct task {
    char array[ARRAY_ID_SIZE];
    unsigned index;
    struct range units;
    size_t mebibytes; /* as in its array */

    bool inherited; /* from an earlier start, and not seen alive since: its failure is old news */
    bool seen;      /* in some listing */
    bool listed;    /* in the latest */
    bool has_bad_file; /* one of its files was refused */
    bool failed;       /* by Slurm's word */
    bool running;      /* when it was last listed */
    bool hopeless;     /* it could never start, and nor could another like it */
    double blocked_at; /* since when it has had a reason that waiting will not mend, or 0 */
    double ended_at;   /* when it was first found not to be alive; 0 while it is */
    char verdict[160]; /* Slurm's last word on it */
    char reason[EXECUTOR_REASON_SIZE]; /* why it is pending, or "" */
};

struct task_table {
    struct ranges received;
    struct task *tasks;
    size_t count;

    double timed_units, timed_seconds; /* a task's speed is their ratio */

    uint64_t stuck_at; /* the lowest unit that a task has failed to deliver */
    unsigned failures; /* how many tasks in a row have failed to deliver it */
};

/* Adds an array's tasks. False for no memory. */
bool task_table_add(struct task_table *table, const struct array *array, bool inherited);

/* Drops a task; the last takes its place. Returns whether others of its array remain. */
bool task_table_remove(struct task_table *table, size_t position);

/* A task whose units include `unit`, or NULL. */
struct task *task_table_holder(const struct task_table *table, uint64_t unit);

/* Takes in a listing: note each of its rows, then end it. Noting returns whether the row's task has
 * been given up for lost while Slurm still keeps it, so that it should be cancelled. */
bool task_table_note_row(struct task_table *table, const struct squeue_row *row, double now);
void task_table_end_listing(struct task_table *table, double now);

/* NULL if a task is running. Otherwise why the pending task with the lowest units waits, or "". */
const char *task_table_waiting_for(const struct task_table *table);

/* Whether a task has ended, and its files have had time to arrive. */
bool task_is_lost(const struct task *task, double now);

/* Counts a failure to deliver `unit`. Failures count only while they hold up the same unit, so a
 * job outlasts any number of tasks that die after saving something, and a hundred tasks that fail
 * together count once. Returns whether this one counted. */
bool task_table_count_failure(struct task_table *table, uint64_t unit);

struct array_request {
    uint64_t horizon;  /* the units below it are wanted */
    uint64_t probe;    /* units for a first task, whose speed sizes the rest */
    double time_limit; /* of a task, in seconds */
    size_t share;      /* how many tasks the job may have in flight */
    size_t most;       /* how many to add now */
};

/* Fills in the tasks of the next array, perhaps none, lowest units first. False for no memory. */
bool task_table_plan(const struct task_table *table, const struct array_request *order,
                     struct array *array);

void task_table_free(struct task_table *table);

#endif
