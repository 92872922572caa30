/* The child's side: it limits itself, opens the image, and sends what the parent asks for. */
#include "formats/child/child.h"

#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "formats/child/wire.h"
#include "formats/detect.h"

/* A sanitizer reserves terabytes of addresses. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define SANITIZED
#endif
#endif

struct child {
    int socket;
    FILE *out;
    time_t last_sign;
};

static void lower_limit(int resource, rlim_t most) {
    struct rlimit limit;
    if (getrlimit((unsigned)resource, &limit) != 0 || limit.rlim_cur > most)
        setrlimit((unsigned)resource, &(struct rlimit){most, most});
}

static void confine(void) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    prctl(PR_SET_NAME, "percwalk-decode");
    signal(SIGXFSZ, SIG_IGN);
#ifdef SYS_close_range
    syscall(SYS_close_range, 3, ~0U, 0);
#endif
    lower_limit(RLIMIT_CORE, 0);
    lower_limit(RLIMIT_CPU, CHILD_MAX_CPU_SECONDS);
#ifndef SANITIZED
    lower_limit(RLIMIT_AS, CHILD_MAX_MEMORY);
#endif
}

static bool receive(const struct child *child, void *data, size_t size) {
    return recv(child->socket, data, size, MSG_WAITALL) == (ssize_t)size;
}

static bool say(const struct child *child, struct wire_message message, const void *data,
                size_t size) {
    return fwrite_unlocked(&message, sizeof message, 1, child->out) == 1 &&
           (size == 0 || fwrite_unlocked(data, size, 1, child->out) == 1);
}

static bool say_now(const struct child *child, enum wire_kind kind, const void *data, size_t size) {
    return say(child, (struct wire_message){.kind = kind}, data, size) && fflush(child->out) == 0;
}

/* Readers ask whether to stop for as long as they make progress. */
static bool give_sign_of_life(void *context) {
    struct child *child = context;
    time_t now = time(NULL);
    bool due = now != child->last_sign;
    child->last_sign = now;
    return due && !say_now(child, WIRE_ALIVE, NULL, 0);
}

static bool send_run(void *context, uint64_t first, const double *values, size_t count,
                     struct problem *problem) {
    uint8_t bytes[STREAM_MAX_RUN];
    size_t narrowed = 0;
    for (; narrowed < count && values[narrowed] >= 0 && values[narrowed] <= UINT8_MAX; narrowed++) {
        bytes[narrowed] = (uint8_t)values[narrowed];
        if (bytes[narrowed] != values[narrowed])
            break;
    }
    struct wire_message run = {narrowed == count ? WIRE_BYTES : WIRE_DOUBLES, (uint32_t)count,
                               first};
    return (narrowed == count ? say(context, run, bytes, count)
                              : say(context, run, values, count * sizeof *values)) ||
           problem_set(problem, 500, NULL, "the parent has gone");
}

static bool serve(struct child *child, struct reader *reader, struct problem *problem) {
    if (!reader_take_file(reader, STDIN_FILENO, problem) || !detect_open(reader, problem))
        return false;
    struct wire_image image = {.form = reader->form, .notes = reader->notes};
    memcpy(image.format_name, reader->format_name, sizeof image.format_name);
    memcpy(image.data_file, reader->data_file, sizeof image.data_file);
    struct wire_range range;
    if (!say_now(child, WIRE_OPENED, &image, sizeof image) || !receive(child, &range, sizeof range))
        return true;
    struct stream stream = {.take = send_run,
                            .context = child,
                            .stop = reader->stop,
                            .first = range.first,
                            .end = range.end};
    return reader_read(reader, &stream, problem);
}

int child_main(void) {
    static char buffer[WIRE_BUFFER];
    confine();
    /* What a library prints must not reach the parent. */
    struct child child = {.socket = dup(STDOUT_FILENO)};
    struct wire_request request;
    if (!receive(&child, &request, sizeof request) || dup2(STDERR_FILENO, STDOUT_FILENO) < 0 ||
        !(child.out = fdopen(child.socket, "w"))) {
        fputs("percwalk: " CHILD_ARGUMENT " is for percwalk's own use\n", stderr);
        return 2;
    }
    setvbuf(child.out, buffer, _IOFBF, sizeof buffer);

    struct image_stop stop = {give_sign_of_life, &child};
    struct reader reader = {.source = request.source, .stop = &stop, .descriptor = -1};
    reader.source.path = request.path;
    reader.source.shape = request.source.shape ? request.shape : NULL;
    reader.source.type = request.source.type ? request.type : NULL;
    reader.source.dataset = request.source.dataset ? request.dataset : NULL;
    struct problem problem = {0};
    bool served = serve(&child, &reader, &problem);
    if (problem.status == 503 && !served) /* nobody asks this process to stop */
        problem_set(&problem, 413, NULL,
                    "decoding the image takes more memory than the limit of %" PRIu64
                    " bytes; save it in smaller pieces, or as .npy",
                    CHILD_MAX_MEMORY);
    say_now(&child, served ? WIRE_DONE : WIRE_FAILED, &problem, served ? 0 : sizeof problem);
    reader_close(&reader);
    return 0;
}
