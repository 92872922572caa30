/* `percwalk serve`: opens the store, Slurm, the job service and the API in that order on one loop,
 * and closes them in the opposite order on SIGTERM or SIGINT. */
#include <math.h>
#include <signal.h>

#include "api/api.h"
#include "base/log.h"
#include "base/number.h"
#include "cli/slurm_flags.h"
#include "cli/work.h"
#include "jobs/service.h"
#include "pool/machine.h"
#include "store/media.h"
#include "store/records.h"

static const int stop_signals[] = {SIGTERM, SIGINT};
enum { SIGNAL_COUNT = sizeof stop_signals / sizeof *stop_signals };

struct settings {
    struct api_options api;
    struct jobs_options jobs;
    struct slurm_options slurm;
    const atomic_bool *interrupted; /* by a signal that came before the loop could take it */
};

struct daemon {
    uv_loop_t loop;
    uv_signal_t signals[SIGNAL_COUNT];
    int signal_count;
    struct store *store;
    struct slurm *slurm;
    struct jobs *jobs;
    struct api *api;
};

static bool read_unsigned(const struct cli_arguments *arguments, const char *name, unsigned most,
                          unsigned *value, struct problem *problem) {
    uint64_t count = *value;
    bool is_valid = cli_count(arguments, name, 1, most, &count, problem);
    *value = (unsigned)count;
    return is_valid;
}

static bool read_cpu_limit(const struct cli_arguments *arguments, double *seconds,
                           struct problem *problem) {
    const char *text = cli_text(arguments, "max-cpu-hours");
    double hours = INFINITY;
    if (text && !(number_parse(text, &hours) && hours > 0))
        return problem_set(problem, 400, "max-cpu-hours",
                           "--max-cpu-hours must be a number above 0, such as 24 or 0.5, not "
                           "\"%.60s\"",
                           text);
    *seconds = 3600 * hours;
    return true;
}

static bool read_api_flags(const struct cli_arguments *arguments, struct api_options *api,
                           struct problem *problem) {
    *api = api_options_default();
    api->listen = cli_text(arguments, "listen");
    api->data = cli_text(arguments, "data");
    api->no_auth = cli_switch(arguments, "no-auth");
    api->anonymous_read = cli_switch(arguments, "anonymous-read");
    api->cors_origins = cli_text(arguments, "cors-origins");
    api->hosts = cli_text(arguments, "hosts");
    size_t max_upload = api->max_upload;
    bool are_valid =
        read_unsigned(arguments, "max-connections", 1000000, &api->max_connections, problem) &&
        read_unsigned(arguments, "max-waiting", 1000000, &api->max_waiting, problem) &&
        read_unsigned(arguments, "client-timeout", 86400, &api->client_timeout, problem) &&
        cli_size(arguments, "max-upload", &max_upload, problem);
    api->max_upload = max_upload;
    return are_valid;
}

static bool read_flags(const struct cli_arguments *arguments, struct settings *settings,
                       struct problem *problem) {
    struct batch_options machine;
    if (!work_begin(arguments, &machine, problem))
        return false;
    settings->interrupted = machine.stop;
    settings->jobs = (struct jobs_options){
        .threads = machine.threads > 0 ? machine.threads : machine_threads(),
        .cpu = machine.cpu,
        .memory = machine.memory > 0 ? machine.memory : machine_memory_budget(),
    };
    return cli_count(arguments, "max-queued", 1, 1000000000, &settings->jobs.max_queued, problem) &&
           read_cpu_limit(arguments, &settings->jobs.max_cpu_seconds, problem) &&
           read_api_flags(arguments, &settings->api, problem) &&
           slurm_flags_read(arguments, &settings->slurm, problem);
}

/* In doubt a job is wanted: keeping a folder costs less than losing its work. */
static bool is_wanted(void *store, const char *id) {
    struct job_record record;
    struct problem problem;
    if (records_find(store, id, &record, &problem))
        return !job_state_ended(record.state);
    return problem.status != 404;
}

static void on_stop_signal(uv_signal_t *handle, int number) {
    log_info("stopping on %s", number == SIGTERM ? "SIGTERM" : "SIGINT");
    uv_stop(handle->loop);
}

static bool watch_signals(struct daemon *daemon, struct problem *problem) {
    for (int i = 0; i < SIGNAL_COUNT; i++) {
        int code = uv_signal_init(&daemon->loop, &daemon->signals[i]);
        if (code == 0) {
            daemon->signal_count++;
            code = uv_signal_start(&daemon->signals[i], on_stop_signal, stop_signals[i]);
        }
        if (code != 0)
            return problem_from_errno(problem, -code, "cannot watch for signals");
    }
    return true;
}

static bool start(struct daemon *daemon, struct settings *settings, struct problem *problem) {
    if (!watch_signals(daemon, problem) ||
        !(daemon->store = store_open(settings->api.data, STORE_DAEMON, problem)))
        return false;
    log_info("percwalk %s: data in %s, %d thread%s (%s), %zu MiB for walks and images",
             pw_version(), store_folder(daemon->store), settings->jobs.threads,
             settings->jobs.threads == 1 ? "" : "s", pw_cpu_name(settings->jobs.cpu),
             settings->jobs.memory >> 20);
    store_media_read_notes(daemon->store);

    if (settings->slurm.folder) {
        daemon->slurm =
            slurm_open(&daemon->loop, &settings->slurm, is_wanted, daemon->store, problem);
        if (!daemon->slurm)
            return false;
        settings->api.slurm = true;
        settings->jobs.slurm = slurm_executor(daemon->slurm);
    }
    daemon->jobs = jobs_start(&daemon->loop, daemon->store, &settings->jobs, problem);
    if (daemon->jobs)
        daemon->api =
            api_start(&daemon->loop, &settings->api, daemon->store, daemon->jobs, problem);
    return daemon->api != NULL;
}

/* Undoes as much as `start` did. From here on a second signal ends the process at once. */
static void stop(struct daemon *daemon) {
    for (int i = 0; i < daemon->signal_count; i++)
        uv_close((uv_handle_t *)&daemon->signals[i], NULL);
    if (daemon->api)
        api_stop(daemon->api);
    if (daemon->jobs)
        jobs_stop(daemon->jobs);
    slurm_close(daemon->slurm);
    uv_run(&daemon->loop, UV_RUN_DEFAULT);

    if (daemon->api)
        api_free(daemon->api);
    if (daemon->jobs)
        jobs_free(daemon->jobs);
    store_close(daemon->store);
    uv_loop_close(&daemon->loop);
}

static int serve(const struct cli_arguments *arguments) {
    struct settings settings;
    struct problem problem;
    if (!read_flags(arguments, &settings, &problem))
        return cli_fail(&problem);

    /* A client that hangs up, or a file that meets a size limit, is one failed write. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    machine_tune_allocator();

    struct daemon daemon = {0};
    int code = uv_loop_init(&daemon.loop);
    if (code != 0) {
        problem_from_errno(&problem, -code, "cannot start the event loop");
        return cli_fail(&problem);
    }
    bool started = start(&daemon, &settings, &problem);
    if (started && !atomic_load(settings.interrupted))
        uv_run(&daemon.loop, UV_RUN_DEFAULT);
    stop(&daemon);
    if (!started)
        return cli_fail(&problem);
    log_info("stopped");
    return CLI_DONE;
}

// clang-format off
static const struct cli_option options[] = {
    {"listen", "HOST:PORT", "127.0.0.1:8080", "the address to serve on; port 0 takes a free one"},
    {"data", "DIR", STORE_DEFAULT_FOLDER, "the folder that holds the jobs, tokens and images"},
    {"threads", "N", NULL, "how many threads walk; by default, all that this process may use"},
    {"memory", "SIZE", NULL, "for all walks and images together, as in 8G; by default, half of what this process may use"},
    {"cpu", "PATH", "best", "the kernels to use: best, portable, avx2 or avx512; the results are the same"},
    {"no-auth", NULL, NULL, "let requests without a token do anything, on any address"},
    {"anonymous-read", NULL, NULL, "let requests without a token read"},
    {"cors-origins", "LIST", NULL, "web origins that may call the API, separated by commas, or *"},
    {"hosts", "LIST", NULL, "host names that an open server answers to besides loopback's"},
    {"max-queued", "N", "10000", "jobs that one owner may have queued, running or paused"},
    {"max-cpu-hours", "N", NULL, "the most CPU time for one job, as in 24 or 0.5; by default, no limit"},
    {"max-connections", "N", "1024", "connections at once"},
    {"max-waiting", "N", "512", "polls waiting at once"},
    {"max-upload", "SIZE", "16G", "the largest image file"},
    {"client-timeout", "SECONDS", "30", "how long to bear with a slow or silent client"},
    SLURM_FLAGS_OPTIONS,
    {0},
};
// clang-format on

const struct cli_command cli_serve_command = {
    .name = "serve",
    .summary = "run the job server, with its API and dashboard",
    .details = "Jobs survive restarts: SIGTERM or Ctrl-C stops the server, and the next start on "
               "the same\ndata folder carries on with them.",
    .options = options,
    .run = serve,
};
