/* The parent's side: a reader whose format is "ask the child". It checks all that comes back, and
 * ends the child when it is closed, whatever that is doing. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/utf8.h"
#include "formats/child/child.h"
#include "formats/child/wire.h"
#include "formats/shape.h"
#include "formats/value.h"

enum { POLL_MS = 50, ACCEPTED_PATIENCE = 10 };

static const char *child_program;

struct link {
    const struct reader *reader;
    pid_t child; /* 0 once it has been waited for */
    int socket;
    size_t at, size;
    uint8_t buffer[WIRE_BUFFER];
};

void child_set_up(const char *program) {
    child_program = program;
}

bool child_is_set_up(void) {
    return child_program;
}

/* ---- The child's life ----------------------------------------------------------------------- */

static const char *const inherited[] = {
    "LD_LIBRARY_PATH=", "TMPDIR=", "ASAN_OPTIONS=", "UBSAN_OPTIONS=", "TSAN_OPTIONS="};
enum { INHERITED = sizeof inherited / sizeof *inherited };

static void make_environment(char *variables[INHERITED + 2]) {
    size_t count = 0;
    for (char **variable = environ; *variable; variable++)
        for (size_t i = 0; i < INHERITED && count < INHERITED; i++)
            if (!strncmp(*variable, inherited[i], strlen(inherited[i])))
                variables[count++] = *variable;
    variables[count++] = "HDF5_USE_FILE_LOCKING=FALSE";
    variables[count] = NULL;
}

/* A signal to the whole group is the parent's to act on, and must not look like a crash. */
static int spawn(struct link *link, int socket, posix_spawn_file_actions_t *actions,
                 posix_spawnattr_t *attributes) {
    char *arguments[] = {"percwalk", CHILD_ARGUMENT, NULL}, *variables[INHERITED + 2];
    make_environment(variables);
    sigset_t blocked;
    sigemptyset(&blocked);
    sigaddset(&blocked, SIGINT);
    sigaddset(&blocked, SIGTERM);
    sigaddset(&blocked, SIGHUP);
    posix_spawnattr_setsigmask(attributes, &blocked);
    posix_spawnattr_setflags(attributes, POSIX_SPAWN_SETSIGMASK);
    if (posix_spawn_file_actions_adddup2(actions, link->reader->descriptor, STDIN_FILENO) != 0 ||
        posix_spawn_file_actions_adddup2(actions, socket, STDOUT_FILENO) != 0 ||
        posix_spawn_file_actions_addopen(actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0) != 0)
        return ENOMEM;
    pid_t child;
    int error = posix_spawn(&child, child_program, actions, attributes, arguments, variables);
    link->child = error ? 0 : child;
    return error;
}

static bool start_child(struct link *link, struct problem *problem) {
    int sockets[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) != 0)
        return problem_from_errno(problem, errno, "cannot start the image's decoder");
    link->socket = sockets[0];
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_init(&attributes);
    int error = spawn(link, sockets[1], &actions, &attributes);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    close(sockets[1]);
    return !error || problem_from_errno(problem, error, "cannot start the image's decoder");
}

/* Returns its status as wait() gives it. */
static int end_child(struct link *link) {
    int status = 0;
    if (link->child > 0) {
        kill(link->child, SIGKILL);
        while (waitpid(link->child, &status, 0) < 0 && errno == EINTR)
            continue;
    }
    link->child = 0;
    return status;
}

static bool report_death(struct link *link, struct problem *problem) {
    int status = end_child(link);
    if (WIFEXITED(status) && WEXITSTATUS(status) == 127) /* the dynamic loader's */
        return problem_set(problem, 500, NULL, "the image's decoder could not start");
    return problem_set(problem, 422, NULL,
                       "the image's decoder %s (%s %d), so the file is probably damaged; save it "
                       "again, or in another format",
                       WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL
                           ? "ran out of memory or time"
                           : "crashed",
                       WIFSIGNALED(status) ? "signal" : "status",
                       WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status));
}

static bool report_nonsense(struct problem *problem) {
    return problem_set(problem, 422, NULL,
                       "the image's decoder went wrong, so the file is probably damaged");
}

/* ---- Talking -------------------------------------------------------------------------------- */

static bool say(struct link *link, const void *data, size_t size, struct problem *problem) {
    return send(link->socket, data, size, MSG_NOSIGNAL) == (ssize_t)size ||
           report_death(link, problem);
}

/* Waits are counted, not timed, so that a suspended machine or job is not taken for a hang. */
static bool refill(struct link *link, struct problem *problem) {
    const struct reader *reader = link->reader;
    int seconds = CHILD_MAX_SILENCE_SECONDS * (reader->source.accepted ? ACCEPTED_PATIENCE : 1);
    for (int waits = 0; waits < seconds * 1000 / POLL_MS;) {
        if (!stream_may_continue(reader->stop, problem))
            return false;
        ssize_t size = recv(link->socket, link->buffer, sizeof link->buffer, MSG_DONTWAIT);
        if (size == 0 || (size < 0 && errno != EAGAIN && errno != EINTR))
            return report_death(link, problem);
        if (size > 0) {
            link->at = 0;
            link->size = (size_t)size;
            return true;
        }
        waits += poll(&(struct pollfd){.fd = link->socket, .events = POLLIN}, 1, POLL_MS) == 0;
    }
    return problem_set(problem, 422, NULL,
                       "the image's decoder made no progress for %d seconds, so the file is "
                       "probably damaged; save it again, or in another format",
                       seconds);
}

static bool receive(struct link *link, void *data, size_t size, struct problem *problem) {
    for (size_t done = 0, part; done < size; done += part) {
        if (link->at == link->size && !refill(link, problem))
            return false;
        part = size - done < link->size - link->at ? size - done : link->size - link->at;
        memcpy((uint8_t *)data + done, link->buffer + link->at, part);
        link->at += part;
    }
    return true;
}

static void mend_text(char *text, size_t capacity) {
    text[capacity - 1] = '\0';
    utf8_repair(text);
}

/* The next message that is news. If the child has failed, so does this, with its problem. */
static bool next_message(struct link *link, struct wire_message *message, struct problem *problem) {
    do {
        if (!receive(link, message, sizeof *message, problem))
            return false;
    } while (message->kind == WIRE_ALIVE);
    struct problem told;
    if (message->kind != WIRE_FAILED || !receive(link, &told, sizeof told, problem))
        return message->kind != WIRE_FAILED;
    mend_text(told.field, sizeof told.field);
    mend_text(told.detail, sizeof told.detail);
    return problem_set(problem, told.status >= 400 && told.status < 600 ? told.status : 500,
                       told.field, "%s", told.detail);
}

/* ---- The reader ----------------------------------------------------------------------------- */

static bool take_image(struct reader *reader, struct wire_image *image, struct problem *problem) {
    const struct image_shape *shape = &image->form.shape;
    struct image_notes *notes = &image->notes;
    uint64_t sides[] = {shape->sides[0], shape->sides[1], shape->sides[2]};
    bool sound = shape->dimension <= 3 && sample_type_supported(image->form.type) &&
                 notes->palette_size <= sizeof notes->palette / sizeof *notes->palette;
    for (int axis = 0; axis < 3; axis++)
        sound = sound && notes->spacing[axis] >= 0 && notes->spacing[axis] <= 1e30;
    if (!sound)
        return report_nonsense(problem);
    mend_text(image->format_name, sizeof image->format_name);
    mend_text(notes->dataset, sizeof notes->dataset);
    mend_text(notes->doubt, sizeof notes->doubt);
    memcpy(reader->format_name, image->format_name, sizeof reader->format_name);
    memcpy(reader->data_file, image->data_file, sizeof reader->data_file - 1);
    reader->form = image->form;
    reader->notes = *notes;
    return shape_make(sides, shape->dimension, &reader->form.shape, problem);
}

static bool open_image(struct reader *reader, struct problem *problem) {
    struct link *link = reader->state = calloc(1, sizeof *link);
    if (!link)
        return problem_no_memory(problem);
    link->reader = reader;
    link->socket = -1;
    const struct image_source *source = &reader->source;
    struct wire_request request = {.source = *source};
    snprintf(request.path, sizeof request.path, "%s", source->path);
    snprintf(request.shape, sizeof request.shape, "%s", source->shape ? source->shape : "");
    snprintf(request.type, sizeof request.type, "%s", source->type ? source->type : "");
    snprintf(request.dataset, sizeof request.dataset, "%s", source->dataset ? source->dataset : "");
    struct wire_message message;
    struct wire_image image;
    return start_child(link, problem) && say(link, &request, sizeof request, problem) &&
           next_message(link, &message, problem) &&
           (message.kind == WIRE_OPENED || report_nonsense(problem)) &&
           receive(link, &image, sizeof image, problem) && take_image(reader, &image, problem);
}

static bool receive_run(struct link *link, const struct wire_message *run, double *values,
                        struct problem *problem) {
    uint8_t bytes[STREAM_MAX_RUN];
    if (run->kind == WIRE_BYTES) {
        if (!receive(link, bytes, run->count, problem))
            return false;
        for (size_t i = 0; i < run->count; i++)
            values[i] = bytes[i];
        return true;
    }
    if (!receive(link, values, run->count * sizeof *values, problem))
        return false;
    bool valid = run->kind == WIRE_DOUBLES;
    for (size_t i = 0; i < run->count; i++)
        valid &= value_is_valid(values[i]);
    return valid || report_nonsense(problem);
}

static bool read_image(struct reader *reader, struct stream *stream, struct problem *problem) {
    struct link *link = reader->state;
    uint64_t voxels = image_voxels(&reader->form.shape), received = 0;
    struct wire_range range = {stream->first, stream->end < voxels ? stream->end : voxels};
    if (!say(link, &range, sizeof range, problem))
        return false;
    for (struct wire_message run; next_message(link, &run, problem); received += run.count) {
        if (run.kind == WIRE_DONE)
            return received >= range.end - range.first || report_nonsense(problem);
        if (run.count > STREAM_MAX_RUN || run.count > voxels - received ||
            run.first > voxels - run.count)
            return report_nonsense(problem);
        double values[STREAM_MAX_RUN];
        if (!receive_run(link, &run, values, problem) ||
            !stream->take(stream->context, run.first, values, run.count, problem))
            return false;
    }
    return false;
}

static void close_image(void *state) {
    struct link *link = state;
    end_child(link);
    if (link->socket >= 0)
        close(link->socket);
    free(link);
}

bool child_open(struct reader *reader, struct problem *problem) {
    static const struct reader_format in_child = {"", open_image, read_image, close_image};
    reader->format = &in_child;
    return open_image(reader, problem);
}
