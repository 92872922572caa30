/* Runs a command with a deadline; see process.h. */
#include "slurm/process.h"

#include <ctype.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

#include "base/clock.h"

#define CHECK_MS 50

struct process {
    uv_process_t child;
    uv_pipe_t pipes[2]; /* standard output and error; each one's data is its buffer */
    uv_timer_t timer;
    int awaited; /* of the exit and the ends of the two pipes */
    bool exited, succeeded, overdue;
    double deadline;
    const atomic_bool *stop;
    char scratch[16384];
};

static bool starts_with_one_of(const char *text, const char *const *prefixes) {
    while (*prefixes && strncmp(text, *prefixes, strlen(*prefixes)) != 0)
        prefixes++;
    return *prefixes;
}

/* The daemon's own settings would reach the tasks as theirs. Defaults for Slurm's commands could
 * redirect a task's output, make sbatch wait, or hide tasks. But sites rely on a few, which say
 * only where tasks run and who pays. */
static bool is_withheld(const char *variable) {
    static const char *const withheld[] = {"PERCWALK_", "SBATCH_", "SQUEUE_", "SCANCEL_", NULL};
    static const char *const kept[] = {"SBATCH_ACCOUNT=",
                                       "SBATCH_CONSTRAINT=",
                                       "SBATCH_PARTITION=",
                                       "SBATCH_QOS=",
                                       "SBATCH_RESERVATION=",
                                       "SBATCH_WCKEY=",
                                       NULL};
    return starts_with_one_of(variable, withheld) && !starts_with_one_of(variable, kept);
}

static char **make_environment(void) {
    size_t count = 0, kept = 0;
    while (environ[count])
        count++;
    char **variables = calloc(count + 1, sizeof *variables);
    for (size_t i = 0; variables && i < count; i++)
        if (!is_withheld(environ[i]))
            variables[kept++] = environ[i];
    return variables;
}

static void close_handle(uv_handle_t *handle, void *unused) {
    (void)unused;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

static void close_all(uv_loop_t *loop) {
    uv_walk(loop, close_handle, NULL);
}

static void count_ended(uv_loop_t *loop) {
    struct process *process = loop->data;
    if (--process->awaited == 0)
        close_all(loop);
}

static void on_child_exit(uv_process_t *child, int64_t status, int signal) {
    struct process *process = child->loop->data;
    process->exited = true;
    process->succeeded = status == 0 && signal == 0;
    count_ended(child->loop);
}

static void give_scratch(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer) {
    (void)suggested;
    struct process *process = handle->loop->data;
    *buffer = uv_buf_init(process->scratch, sizeof process->scratch);
}

static void on_read(uv_stream_t *stream, ssize_t size, const uv_buf_t *buffer) {
    if (size >= 0) {
        buffer_append(stream->data, buffer->base, (size_t)size);
        return;
    }
    uv_read_stop(stream);
    count_ended(stream->loop);
}

static void on_check(uv_timer_t *timer) {
    struct process *process = timer->loop->data;
    if (clock_seconds() < process->deadline && !atomic_load(process->stop))
        return;
    process->overdue = true;
    if (process->exited)
        close_all(timer->loop); /* something that it left behind holds a pipe open */
    else
        uv_kill(-process->child.pid, SIGKILL); /* the whole group: sites wrap these in scripts */
}

static int start(uv_loop_t *loop, const char *const *arguments, struct buffer *const sinks[2]) {
    struct process *process = loop->data;
    uv_stdio_container_t streams[3] = {{.flags = UV_IGNORE}};
    for (int i = 0; i < 2; i++) {
        uv_pipe_init(loop, &process->pipes[i], 0);
        process->pipes[i].data = sinks[i];
        streams[i + 1].flags = UV_CREATE_PIPE | UV_WRITABLE_PIPE;
        streams[i + 1].data.stream = (uv_stream_t *)&process->pipes[i];
    }
    uv_process_options_t options = {.file = arguments[0],
                                    .args = (char **)arguments,
                                    .env = make_environment(),
                                    .flags = UV_PROCESS_DETACHED,
                                    .stdio = streams,
                                    .stdio_count = 3,
                                    .exit_cb = on_child_exit};
    int error = options.env ? uv_spawn(loop, &process->child, &options) : UV_ENOMEM;
    free(options.env);
    if (error)
        return error;

    for (int i = 0; i < 2; i++)
        uv_read_start((uv_stream_t *)&process->pipes[i], give_scratch, on_read);
    uv_timer_init(loop, &process->timer);
    uv_timer_start(&process->timer, on_check, CHECK_MS, CHECK_MS);
    return 0;
}

static bool report_failure(const char *name, const struct buffer *complaint,
                           struct problem *problem) {
    size_t length = complaint->size;
    while (length > 0 && isspace((unsigned char)complaint->data[length - 1]))
        length--;
    if (length == 0)
        return problem_set(problem, 502, NULL, "%s failed without saying why", name);
    return problem_set(problem, 502, NULL, "%.*s", (int)length, complaint->data);
}

bool process_run(const char *const *arguments, double seconds, const atomic_bool *stop,
                 struct buffer *output, struct problem *problem) {
    struct process process = {.awaited = 3, .deadline = clock_seconds() + seconds, .stop = stop};
    struct buffer complaint = {0};
    uv_loop_t loop = {0};
    int error = uv_loop_init(&loop);
    if (!error) {
        loop.data = &process;
        error = start(&loop, arguments, (struct buffer *const[]){output, &complaint});
        if (error)
            close_all(&loop);
        uv_run(&loop, UV_RUN_DEFAULT);
        uv_loop_close(&loop);
    }

    bool done;
    if (error)
        done = problem_from_errno(problem, -error, "cannot run %s", arguments[0]);
    else if (process.overdue)
        done = problem_set(problem, 504, NULL, "%s did not answer in time", arguments[0]);
    else if (!process.succeeded)
        done = report_failure(arguments[0], &complaint, problem);
    else
        done = !output->failed || problem_no_memory(problem);
    buffer_free(&complaint);
    return done;
}
