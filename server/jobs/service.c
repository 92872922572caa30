/* The job service's start, its heartbeat and its end; see service.h and internal.h. */
#include <stdlib.h>

#include "base/clock.h"
#include "base/log.h"
#include "jobs/internal.h"
#include "pool/crash.h"
#include "store/queue.h"

#define TICK_MS 100
#define ADMISSION_SECONDS 1.0
#define NICENESS 10

static void on_tick(uv_timer_t *timer);

/* Nothing that they compute could be stored. An executor carries on by itself. */
static void drop_runs(struct jobs *jobs) {
    while (jobs->runs)
        run_close(jobs->runs, EXECUTOR_DETACHED);
    uv_timer_stop(&jobs->timer);
}

static void step_runs(struct jobs *jobs) {
    if (store_damage(jobs->store)) {
        drop_runs(jobs);
        return;
    }
    double now = clock_seconds();
    for (struct run *run = jobs->runs, *next; run; run = next) {
        next = run->next;
        run_step(run, now);
    }
    if (jobs->queue_changed || now - jobs->admitted_at >= ADMISSION_SECONDS)
        admit_jobs(jobs);
    struct run *displaced = suspects_pass_turn(jobs, now);
    if (displaced)
        run_close(displaced, EXECUTOR_PAUSED);
    suspects_watch(jobs);

    /* An idle daemon sleeps. */
    if (jobs->metrics.stored[JOB_QUEUED] + jobs->metrics.stored[JOB_RUNNING] == 0)
        uv_timer_stop(&jobs->timer);
    else if (!uv_is_active((uv_handle_t *)&jobs->timer))
        uv_timer_start(&jobs->timer, on_tick, TICK_MS, TICK_MS);
}

static void on_tick(uv_timer_t *timer) {
    step_runs(timer->data);
}

static void on_alarm(uv_async_t *alarm) {
    step_runs(alarm->data);
}

static void on_task_ended(void *context) {
    struct jobs *jobs = context;
    uv_async_send(&jobs->alarm);
}

/* Of the jobs that the last daemon was running, some may have to wait their turn now. */
static void requeue_strays(struct jobs *jobs) {
    struct problem problem;
    struct job_record record;
    int64_t number = 0;
    while (queue_next_running(jobs->store, number, &number, &problem) && number != 0)
        if (!run_find(jobs, number) && records_find_number(jobs->store, number, &record, &problem))
            lifecycle_change(jobs, &record, JOB_QUEUED, NULL, TRANSACTION_REDOABLE, &problem);
}

static void warn_of_stranded_jobs(struct jobs *jobs) {
    struct problem problem;
    char owner[JOB_OWNER_SIZE];
    bool found;
    if (!jobs->options.slurm &&
        queue_next_owner(jobs->store, SPEC_SLURM, NULL, owner, &found, &problem) && found)
        log_warning("some jobs wait for Slurm, and stay queued until a start with --slurm");
}

static bool open_parts(struct jobs *jobs, uv_loop_t *loop, struct problem *problem) {
    const struct jobs_options *options = &jobs->options;
    if (!records_count(jobs->store, jobs->metrics.stored, problem))
        return false;
    jobs->pool = pool_open(&(struct pool_options){.threads = options->threads,
                                                  .cpu = options->cpu,
                                                  .memory = options->memory,
                                                  .niceness = NICENESS,
                                                  .ended = on_task_ended,
                                                  .context = jobs});
    if (!jobs->pool)
        return problem_set(problem, 503, NULL, "cannot start %d threads; lower --threads",
                           options->threads);
    int code = uv_async_init(loop, &jobs->alarm, on_alarm);
    if (code != 0) {
        pool_close(jobs->pool);
        return problem_from_errno(problem, -code, "cannot start the job service");
    }
    uv_timer_init(loop, &jobs->timer);
    jobs->alarm.data = jobs->timer.data = jobs;
    jobs->loader = (struct loader){jobs->pool, store_folder(jobs->store), &jobs->alarm, 0};
    return true;
}

struct jobs *jobs_start(uv_loop_t *loop, struct store *store, const struct jobs_options *options,
                        struct problem *problem) {
    struct jobs *jobs = malloc(sizeof *jobs);
    if (!jobs) {
        problem_no_memory(problem);
        return NULL;
    }
    *jobs = (struct jobs){.options = *options, .store = store, .epoch = random_seed()};
    if (!open_parts(jobs, loop, problem)) {
        free(jobs);
        return NULL;
    }
    suspects_open(jobs, loop);
    upkeep_start(&jobs->upkeep, loop, store);
    warn_of_stranded_jobs(jobs);
    jobs->queue_changed = true;
    step_runs(jobs);
    requeue_strays(jobs);
    return jobs;
}

void jobs_stop(struct jobs *jobs) {
    jobs->stopping = true;
    while (jobs->runs) {
        struct run *run = jobs->runs;
        struct problem problem;
        checkpoint_gather_news(run);
        if (run->news.started_at != 0 &&
            !checkpoint_save(run, JOB_RUNNING, TRANSACTION_REDOABLE, &problem))
            log_warning("job %s goes back to its last checkpoint: %s", run->record.id,
                        problem.detail);
        run_close(run, EXECUTOR_DETACHED);
    }
    suspects_close(jobs);
    upkeep_stop(&jobs->upkeep);
    uv_close((uv_handle_t *)&jobs->timer, NULL);
    uv_close((uv_handle_t *)&jobs->alarm, NULL);
}

void jobs_free(struct jobs *jobs) {
    pool_close(jobs->pool);
    crash_unwatch();
    free(jobs);
}
