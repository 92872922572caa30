/* The loop thread's side of the Slurm executor; see slurm.h. */
#include "slurm/slurm.h"

#include <errno.h>
#include <math.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/log.h"
#include "slurm/poller.h"

#define NAME_PREFIX "percwalk-"
#define MARK_BYTES 3
#define PROBE_SECONDS 30.0 /* by the engine's guess, which is far too long for most walks */
#define FORECAST_REACH 64
#define PROGRAM_MEBIBYTES 256 /* for all but the workers and the image */

/* A job that is handed to this executor. */
struct active_job {
    struct active_job *next;
    struct executor_job *job;
    struct mailbox *mailbox;
    struct orders orders;
};

struct slurm {
    struct executor executor;
    struct poller *poller;
    uv_async_t wake;
    struct active_job *active_jobs;
    unsigned cpus;
    bool asks_for_memory; /* or else the operator's flags do */
    char folder[PATH_MAX];
    char program[PATH_MAX];
    char prefix[sizeof NAME_PREFIX + 2 * MARK_BYTES + 1]; /* of this daemon's runs' names */
};

/* With target_error, tasks run ahead to the forecast, since each wait for a decision would cost a
 * turn in the queue. But a forecast from few units is not followed far. */
static uint64_t horizon(const struct executor_job *job) {
    pw_progress progress = pw_job_progress(job->ledger);
    if (job->plan->target_error == 0 || pw_job_done(job->ledger))
        return progress.total;
    uint64_t reach = FORECAST_REACH * progress.done;
    uint64_t goal = progress.total < reach ? progress.total : reach;
    return pw_plan_chunk_end(job->plan, 0, goal > progress.done ? goal - 1 : progress.done);
}

static void deliver(struct active_job *active) {
    struct executor_job *job = active->job;
    struct news news;
    mailbox_take(active->mailbox, &news);
    pw_status status = PW_OK;
    for (size_t i = 0; i < news.count; i++) {
        pw_status accepted = pw_job_accept(job->ledger, news.parts[i]);
        status = status == PW_OK ? accepted : status;
    }
    if (news.count > 0 || news.begun) {
        active->orders.horizon = horizon(job);
        mailbox_order(active->mailbox, active->orders);
        job->advanced(job, news.cpu_seconds);
    }
    if (news.wait_changed)
        job->waiting(job, news.waiting_for);
    if (status != PW_OK)
        job->fail(job, pw_status_message(status));
    else if (news.failure[0] && !pw_job_done(job->ledger))
        job->fail(job, news.failure);
}

static void on_wake(uv_async_t *wake) {
    const struct slurm *slurm = wake->data;
    for (struct active_job *active = slurm->active_jobs; active; active = active->next)
        deliver(active);
}

/* ---- The executor --------------------------------------------------------------------------- */

/* A task gives its workers half of the memory that it finds itself to have. */
static size_t task_mebibytes(const struct slurm *slurm, const struct executor_job *job,
                             double walk_time) {
    double worker = (double)pw_plan_worker_memory(job->plan, walk_time);
    double bytes = (double)job->medium_memory + 2 * worker * slurm->cpus;
    return PROGRAM_MEBIBYTES + (size_t)(bytes / 0x1p20);
}

static struct slurm_run *prepare(struct slurm *slurm, const struct executor_job *job,
                                 const char *name, struct orders orders) {
    struct slurm_run *run = slurm_run_new(slurm->folder, name, &slurm->wake, job->plan, orders);
    if (!run)
        return NULL;
    run->walk_time = pw_job_progress(job->ledger).walk_time;
    double unit_seconds = fmax(pw_plan_unit_seconds(job->plan, run->walk_time), 1e-4);
    run->probe = slurm->cpus * (uint64_t)ceil(PROBE_SECONDS / unit_seconds);
    run->mebibytes = slurm->asks_for_memory ? task_mebibytes(slurm, job, run->walk_time) : 0;
    run->spec = strdup(job->spec_text);
    run->image = job->medium_path ? strdup(job->medium_path) : NULL;
    if (run->spec && (run->image || !job->medium_path) &&
        pw_ranges_add(&run->table.received, (struct range){0, orders.saved}))
        return run;
    slurm_run_free(run);
    return NULL;
}

/* The note is the run's name. It outlives a change of the daemon's host or data folder. */
static bool start(void *context, struct executor_job *job, struct problem *problem) {
    struct slurm *slurm = context;
    char name[SLURM_RUN_NAME_SIZE];
    snprintf(name, sizeof name, "%s%s", job->note ? job->note : slurm->prefix,
             job->note ? "" : job->id);
    if (!job->note && !job->remember(job, name, problem))
        return false;

    struct orders orders = {ACTION_RUN, pw_job_progress(job->ledger).done, horizon(job)};
    struct active_job *active = malloc(sizeof *active);
    struct slurm_run *run = active ? prepare(slurm, job, name, orders) : NULL;
    if (!run) {
        free(active);
        return problem_no_memory(problem);
    }
    *active = (struct active_job){slurm->active_jobs, job, &run->mailbox, orders};
    slurm->active_jobs = job->data = active;
    poller_add(slurm->poller, run);
    return true;
}

static void saved(void *context, struct executor_job *job, pw_progress progress) {
    (void)context;
    struct active_job *active = job->data;
    active->orders.saved = progress.done;
    mailbox_order(active->mailbox, active->orders);
}

static enum action action_for(enum executor_stop reason) {
    static const enum action actions[] = {[EXECUTOR_ENDED] = ACTION_END,
                                          [EXECUTOR_PAUSED] = ACTION_PAUSE,
                                          [EXECUTOR_DETACHED] = ACTION_LEAVE};
    return actions[reason];
}

static void stop(void *context, struct executor_job *job, enum executor_stop reason) {
    struct slurm *slurm = context;
    struct active_job *active = job->data, **link = &slurm->active_jobs;
    while (*link != active)
        link = &(*link)->next;
    *link = active->next;
    mailbox_order(active->mailbox, (struct orders){.action = action_for(reason)});
    poller_alert(slurm->poller);
    free(active);
}

static void abandon(void *context, const char *id, const char *note, enum executor_stop reason) {
    struct slurm *slurm = context;
    struct orders orders = {.action = action_for(reason)};
    struct slurm_run *run = slurm_run_new(slurm->folder, note, NULL, NULL, orders);
    if (run)
        poller_add(slurm->poller, run);
    else
        log_error("slurm: no memory to stop the tasks of job %s", id);
}

/* ---- Opening and closing -------------------------------------------------------------------- */

static bool find_folder(struct slurm *slurm, const char *folder, struct problem *problem) {
    if (!file_make_folders(folder, 0777, problem))
        return false;
    if (!realpath(folder, slurm->folder) || access(slurm->folder, R_OK | W_OK | X_OK) != 0)
        return problem_from_errno(problem, errno, "cannot use %s for --slurm", folder);
    if (strlen(slurm->folder) + 1 + SLURM_RUN_NAME_SIZE > FOLDER_MAX_PATH)
        return problem_set(problem, 400, NULL, "the path of the --slurm folder is too long");
    /* Slurm reads these as patterns in the path of a task's log. */
    if (strpbrk(slurm->folder, "%\\"))
        return problem_set(problem, 400, NULL,
                           "the path of the --slurm folder must hold no %% or backslash");
    return true;
}

static bool find_program(struct slurm *slurm, const char *program, struct problem *problem) {
    size_t size = sizeof slurm->program;
    if (program)
        snprintf(slurm->program, size, "%s", program);
    return program || uv_exepath(slurm->program, &size) == 0 ||
           problem_set(problem, 500, NULL, "cannot find this executable: give --slurm-program");
}

/* Several daemons may share the folder. Each marks its names, and sweeps away only its own. */
static bool choose_prefix(struct slurm *slurm, const char *data, struct problem *problem) {
    char identity[HOST_NAME_MAX + 1 + PATH_MAX] = {0};
    if (gethostname(identity, HOST_NAME_MAX) != 0 || !realpath(data, identity + strlen(identity)))
        return problem_from_errno(problem, errno, "cannot find %s", data);
    unsigned char hash[crypto_hash_sha256_BYTES];
    crypto_hash_sha256(hash, (const unsigned char *)identity, strlen(identity));
    char mark[2 * MARK_BYTES + 1];
    sodium_bin2hex(mark, sizeof mark, hash, MARK_BYTES);
    snprintf(slurm->prefix, sizeof slurm->prefix, NAME_PREFIX "%s-", mark);
    return true;
}

struct sweep {
    struct slurm *slurm;
    slurm_wanted wanted;
    void *context;
};

static bool sweep_name(void *context, const char *name, struct problem *problem) {
    (void)problem;
    const struct sweep *sweep = context;
    size_t length = strlen(sweep->slurm->prefix);
    if (strncmp(name, sweep->slurm->prefix, length) == 0 && strlen(name) < SLURM_RUN_NAME_SIZE &&
        !sweep->wanted(sweep->context, name + length))
        abandon(sweep->slurm, name + length, name, EXECUTOR_ENDED);
    return true;
}

static bool start_poller(struct slurm *slurm, struct slurm_options options,
                         struct problem *problem) {
    options.folder = slurm->folder;
    options.program = slurm->program;
    slurm->poller = poller_start(&options);
    return slurm->poller || problem_no_memory(problem);
}

struct slurm *slurm_open(uv_loop_t *loop, const struct slurm_options *options, slurm_wanted wanted,
                         void *context, struct problem *problem) {
    struct slurm *slurm = calloc(1, sizeof *slurm);
    if (!slurm || uv_async_init(loop, &slurm->wake, on_wake) != 0) {
        free(slurm);
        problem_no_memory(problem);
        return NULL;
    }
    slurm->wake.data = slurm;
    slurm->executor = (struct executor){slurm, start, saved, stop, abandon};
    slurm->cpus = options->cpus;
    slurm->asks_for_memory = !controller_has_memory_flag(options);
    struct sweep sweep = {slurm, wanted, context};
    if (find_folder(slurm, options->folder, problem) &&
        find_program(slurm, options->program, problem) &&
        choose_prefix(slurm, options->data, problem) && start_poller(slurm, *options, problem) &&
        folder_list(slurm->folder, sweep_name, &sweep, problem))
        return slurm;
    slurm_close(slurm);
    return NULL;
}

const struct executor *slurm_executor(struct slurm *slurm) {
    return &slurm->executor;
}

static void on_closed(uv_handle_t *wake) {
    free(wake->data);
}

void slurm_close(struct slurm *slurm) {
    if (!slurm)
        return;
    bool stopped = !slurm->poller || poller_stop(slurm->poller);
    if (!stopped) /* it may yet read the paths, so they stay */
        log_warning("slurm: leaving without an answer from %s", slurm->folder);
    uv_close((uv_handle_t *)&slurm->wake, stopped ? on_closed : NULL);
}
