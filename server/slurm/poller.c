/* The poller's rounds; see poller.h. */
#include "slurm/poller.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/clock.h"
#include "base/log.h"
#include "slurm/quota.h"
#include "slurm/submit.h"

/* Slurm is asked often just after something has happened, then less and less. */
#define SHORTEST_LISTING_SECONDS 1.0
#define LONGEST_LISTING_SECONDS 30.0
#define ROUNDS_PER_LISTING 4
#define STOP_SECONDS 2

struct poller {
    struct controller controller;
    pthread_t thread;

    pthread_mutex_t lock;
    pthread_cond_t alarm;
    bool alerted;
    struct slurm_run *arrivals;

    /* The thread's own. */
    struct slurm_run *runs; /* oldest first */
    double changed_at;      /* the last start, stop or loss */
    double listed_at;       /* when the last squeue ended */
    bool unreachable;       /* that squeue failed */
    bool trusted;           /* no command has failed since one succeeded */
    size_t user_jobs;       /* alive in the last listing, whether ours or not */
    struct quota quota;
    char quota_name[EXECUTOR_REASON_SIZE];
};

static void append(struct slurm_run **list, struct slurm_run *more) {
    while (*list)
        list = &(*list)->next;
    *list = more;
}

/* The oldest run of that name. Only it may use the folder; later ones wait their turn. */
static struct slurm_run *find(const struct poller *poller, const char *name) {
    struct slurm_run *run = poller->runs;
    while (run && strcmp(run->name, name) != 0)
        run = run->next;
    return run;
}

static bool is_running(const struct slurm_run *run) {
    return run->orders.action == ACTION_RUN;
}

static bool is_stopping(const struct poller *poller) {
    return atomic_load(&poller->controller.stop);
}

static double listing_interval(const struct poller *poller) {
    double unchanged_seconds = clock_seconds() - poller->changed_at;
    return fmin(fmax(unchanged_seconds / 10, SHORTEST_LISTING_SECONDS), LONGEST_LISTING_SECONDS);
}

/* ---- Asking Slurm --------------------------------------------------------------------------- */

static void take_in(struct poller *poller, char *listing, struct cancellation *cancellation) {
    double now = clock_seconds();
    poller->user_jobs = 0;
    for (struct slurm_run *run = poller->runs; run; run = run->next)
        run->alive = 0;

    for (struct squeue_row row; controller_next_row(&listing, &row);) {
        bool alive = row.state != SQUEUE_COMPLETED && row.state != SQUEUE_FAILED;
        poller->user_jobs += alive;
        struct slurm_run *run = find(poller, row.owner);
        if (!run)
            continue;
        run->alive += alive;
        bool given_up = task_table_note_row(&run->table, &row, now);
        if (alive && (!is_running(run) || given_up))
            cancellation_add(cancellation, &row, !is_running(run));
        if (row.state == SQUEUE_RUNNING && !run->begun) {
            run->begun = true;
            mailbox_post_begun(&run->mailbox);
        }
    }

    for (struct slurm_run *run = poller->runs; run; run = run->next)
        task_table_end_listing(&run->table, now);
}

/* Learns who is alive, and cancels who should not be. Without an answer, nobody is presumed dead:
 * tasks run on while the controller is away. */
static bool list_tasks(struct poller *poller) {
    struct buffer listing = {0};
    struct cancellation cancellation = {0};
    struct problem problem;
    bool listed = controller_list(&poller->controller, &listing, &problem);
    if (listed) {
        if (poller->unreachable)
            log_info("slurm: the controller answers again");
        take_in(poller, listing.data, &cancellation);
        if (!controller_cancel(&poller->controller, &cancellation, &problem))
            log_warning("slurm: %s", problem.detail);
    } else if (!poller->unreachable && !is_stopping(poller)) {
        log_warning("slurm: waiting for the controller: %s", problem.detail);
    }
    buffer_free(&listing);
    poller->unreachable = !listed;
    poller->trusted = listed;
    poller->listed_at = clock_seconds();
    return listed;
}

/* ---- A round -------------------------------------------------------------------------------- */

/* Frees the runs that are over. Only a fresh listing shows that their tasks are gone, and it
 * shows that for all runs of one name. */
static void release(struct poller *poller, bool listed) {
    for (struct slurm_run **link = &poller->runs; *link;) {
        struct slurm_run *run = *link;
        if (run->orders.action == ACTION_LEAVE ||
            (listed && !is_running(run) && run->alive == 0 && find(poller, run->name) == run &&
             slurm_run_finish(run))) {
            *link = run->next;
            slurm_run_free(run);
        } else {
            link = &run->next;
        }
    }
}

struct census {
    size_t jobs, tasks;
    bool busy;
};

static struct census count(const struct poller *poller) {
    struct census census = {0};
    for (const struct slurm_run *each = poller->runs; each; each = each->next) {
        census.jobs += is_running(each);
        census.tasks += is_running(each) ? each->table.count : each->alive;
        census.busy |= each->alive > 0;
    }
    return census;
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static void note_full_queue(struct poller *poller, struct slurm_run *run, size_t queued,
                            const struct attempt *attempt) {
    if (strcmp(poller->quota_name, attempt->limit) != 0)
        log_info("slurm: keeping fewer tasks in the queue: %s", attempt->problem.detail);
    snprintf(poller->quota_name, sizeof poller->quota_name, "%s", attempt->limit);
    /* With nothing of this user's in the queue, there is nothing whose end would make room. */
    if (attempt->refusal == REFUSAL_USER_QUOTA && attempt->count == 1 && queued == 0 &&
        poller->user_jobs == 0)
        slurm_run_count_failure(run, &attempt->problem);
    else
        quota_refuse_tasks(&poller->quota, queued, attempt->count, clock_seconds());
}

/* Jobs share the operator's limit or the site's quota equally, and the oldest are served first.
 * Returns whether to try again at once, with a more modest request. */
static bool top_up(struct poller *poller, struct slurm_run *run) {
    struct census census = count(poller);
    size_t limit = poller->quota.tasks;
    size_t share = census.jobs > 1 ? (limit + census.jobs - 1) / census.jobs : limit;
    if (census.tasks >= limit || run->table.count >= share)
        return false;
    size_t most = least(least(limit - census.tasks, share - run->table.count), poller->quota.array);
    struct attempt attempt = submit_array(run, &poller->controller, share, most);
    switch (attempt.refusal) {
    case REFUSAL_ARRAY_SIZE:
        log_info("slurm: the site takes no array of %zu tasks", attempt.count);
        quota_refuse_array(&poller->quota, attempt.count);
        return true;
    case REFUSAL_USER_QUOTA:
    case REFUSAL_SHARED_QUOTA:
        note_full_queue(poller, run, census.tasks, &attempt);
        return attempt.count > 1;
    default:
        poller->trusted = attempt.refusal != REFUSAL_UNCLEAR;
        return attempt.refusal == REFUSAL_MEMORY;
    }
}

/* What keeps a run waiting, if it is not that Slurm has its tasks pending. */
static const char *obstacle(const struct poller *poller, const struct slurm_run *run) {
    if (poller->unreachable)
        return "an answer from Slurm";
    if (run->table.count > 0 || count(poller).tasks < poller->quota.tasks)
        return "";
    return poller->quota.tasks < poller->quota.allowed ? poller->quota_name
                                                       : "other jobs' tasks to end";
}

static void run_round(struct poller *poller) {
    for (struct slurm_run *each = poller->runs; each; each = each->next)
        each->orders = mailbox_orders(&each->mailbox);
    release(poller, false);
    for (struct slurm_run *each = poller->runs; each && !is_stopping(poller); each = each->next)
        if (is_running(each) && find(poller, each->name) == each)
            slurm_run_open(each);

    if (poller->runs && clock_seconds() >= poller->listed_at + listing_interval(poller))
        release(poller, list_tasks(poller));
    quota_relax(&poller->quota, clock_seconds());

    for (struct slurm_run *each = poller->runs; each && !is_stopping(poller); each = each->next) {
        if (!is_running(each) || !each->opened)
            continue;
        slurm_run_collect(each);
        if (slurm_run_review_tasks(each, count(poller).busy))
            poller->changed_at = clock_seconds();
        for (bool again = poller->trusted && each->opened; again;)
            again = top_up(poller, each);
        slurm_run_post_wait(each, obstacle(poller, each));
    }
}

/* ---- The thread ----------------------------------------------------------------------------- */

static struct timespec time_after(clockid_t clock, double seconds) {
    struct timespec time;
    clock_gettime(clock, &time);
    long nanoseconds = time.tv_nsec + lround(seconds * 1e9);
    time.tv_sec += nanoseconds / 1000000000;
    time.tv_nsec = nanoseconds % 1000000000;
    return time;
}

static void await_round(struct poller *poller) {
    struct timespec due =
        time_after(CLOCK_MONOTONIC, listing_interval(poller) / ROUNDS_PER_LISTING);
    pthread_mutex_lock(&poller->lock);
    for (int error = 0; !poller->alerted && !error;)
        error = poller->runs ? pthread_cond_timedwait(&poller->alarm, &poller->lock, &due)
                             : pthread_cond_wait(&poller->alarm, &poller->lock);
    if (poller->alerted)
        poller->changed_at = clock_seconds();
    poller->alerted = false;
    append(&poller->runs, poller->arrivals);
    poller->arrivals = NULL;
    pthread_mutex_unlock(&poller->lock);
}

static void *work(void *context) {
    struct poller *poller = context;
    for (await_round(poller); !is_stopping(poller); await_round(poller))
        run_round(poller);
    return NULL;
}

static void poller_free(struct poller *poller) {
    append(&poller->runs, poller->arrivals);
    while (poller->runs) {
        struct slurm_run *run = poller->runs;
        poller->runs = run->next;
        slurm_run_free(run);
    }
    pthread_cond_destroy(&poller->alarm);
    pthread_mutex_destroy(&poller->lock);
    free(poller);
}

struct poller *poller_start(const struct slurm_options *options) {
    struct poller *poller = calloc(1, sizeof *poller);
    if (!poller)
        return NULL;
    poller->controller.options = *options;
    poller->quota = quota_start(options->tasks);
    pthread_mutex_init(&poller->lock, NULL);
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&poller->alarm, &monotonic);
    pthread_condattr_destroy(&monotonic);
    if (pthread_create(&poller->thread, NULL, work, poller) == 0)
        return poller;
    poller_free(poller);
    return NULL;
}

void poller_add(struct poller *poller, struct slurm_run *run) {
    pthread_mutex_lock(&poller->lock);
    append(&poller->arrivals, run);
    pthread_mutex_unlock(&poller->lock);
    poller_alert(poller);
}

void poller_alert(struct poller *poller) {
    pthread_mutex_lock(&poller->lock);
    poller->alerted = true;
    pthread_cond_signal(&poller->alarm);
    pthread_mutex_unlock(&poller->lock);
}

bool poller_stop(struct poller *poller) {
    atomic_store(&poller->controller.stop, true);
    poller_alert(poller);
    struct timespec deadline = time_after(CLOCK_REALTIME, STOP_SECONDS);
    if (pthread_timedjoin_np(poller->thread, NULL, &deadline) != 0)
        return false;
    poller_free(poller);
    return true;
}
