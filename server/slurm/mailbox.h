/* All that the loop thread and the poller's thread share about one job: orders go down, and news
 * comes up. Its lock is never held across I/O, so neither side can hold up the other.
 *
 * Once the orders are anything but ACTION_RUN the loop has let go, and the plan is not touched
 * again.
 */
#ifndef PERCWALK_SLURM_MAILBOX_H
#define PERCWALK_SLURM_MAILBOX_H

#include <pthread.h>
#include <uv.h>

#include "jobs/executor.h"
#include "slurm/part_file.h"

#define MAILBOX_PARTS 64 /* few enough for the loop to add up without a pause that shows */
#define MAILBOX_FAILURE_SIZE 2048

enum action {
    ACTION_RUN,
    ACTION_LEAVE, /* let its tasks run on, for a later start to find */
    ACTION_PAUSE, /* cancel its tasks, and keep their parts */
    ACTION_END    /* cancel its tasks, and remove its folder */
};

struct orders {
    enum action action;
    uint64_t saved;   /* the units below this are durable in the store */
    uint64_t horizon; /* the units below this are wanted */
};

struct news {
    bool begun; /* a task has run */
    bool wait_changed;
    char waiting_for[EXECUTOR_REASON_SIZE]; /* if so, to what; "" for nothing */
    size_t count;
    pw_part *parts[MAILBOX_PARTS];
    double cpu_seconds;                 /* that those parts took */
    char failure[MAILBOX_FAILURE_SIZE]; /* why the job must fail, or "" */
};

struct mailbox {
    pthread_mutex_t lock;
    pthread_cond_t emptied;
    uv_async_t *wake; /* sent for news */
    const pw_plan *plan;
    struct orders orders;
    struct news news;
};

void mailbox_init(struct mailbox *mailbox, uv_async_t *wake, const pw_plan *plan,
                  struct orders orders);
void mailbox_destroy(struct mailbox *mailbox);

struct orders mailbox_orders(struct mailbox *mailbox);

/* For the loop thread. */
void mailbox_order(struct mailbox *mailbox, struct orders orders);
void mailbox_take(struct mailbox *mailbox, struct news *news);

/* For the poller's thread. A part file is refused with status 422 unless it holds exactly `units`
 * of this job, and with 410 if the loop has let go. While the mailbox is full, posting waits. */
bool mailbox_post_part_file(struct mailbox *mailbox, const struct part_file *file,
                            struct range units, double walk_time, struct problem *problem);
void mailbox_post_begun(struct mailbox *mailbox);
void mailbox_post_wait(struct mailbox *mailbox, const char *reason);
void mailbox_post_failure(struct mailbox *mailbox, const char *message);

#endif
