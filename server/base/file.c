/* Whole-file reads and crash-safe writes. A write that fails leaves no file behind. */
#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LARGE_FILE = 16 << 20, CLOSER_STACK = 256 << 10 };

/* How all of this process's draft ids begin. */
static char draft_prefix[RANDOM_ID_SIZE];
static pthread_once_t draft_prefix_once = PTHREAD_ONCE_INIT;

static bool read_all(int descriptor, const char *name, size_t limit, struct buffer *out,
                     struct problem *problem) {
    for (size_t total = 0;;) {
        char block[16384];
        ssize_t size = read(descriptor, block, sizeof block);
        if (size < 0 && errno == EINTR)
            continue;
        if (size < 0)
            return problem_from_errno(problem, errno, "cannot read %s", name);
        total += (size_t)size;
        if (total > limit)
            return problem_set(problem, 413, NULL, "%s is longer than %zu bytes", name, limit);
        if (!buffer_append(out, block, (size_t)size))
            return problem_no_memory(problem);
        if (size == 0)
            return true;
    }
}

bool file_read(const char *path, size_t limit, struct buffer *out, struct problem *problem) {
    if (strcmp(path, "-") == 0)
        return read_all(STDIN_FILENO, "standard input", limit, out, problem);

    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        int error = errno;
        problem_from_errno(problem, error, "cannot read %s", path);
        if (error == ENOENT)
            problem->status = 404;
        return false;
    }
    bool done = read_all(descriptor, path, limit, out, problem);
    close(descriptor);
    return done;
}

bool file_write_all(int descriptor, const void *data, size_t size) {
    for (size_t at = 0; at < size;) {
        ssize_t written = write(descriptor, (const char *)data + at, size - at);
        if (written < 0 && errno != EINTR)
            return false;
        if (written > 0)
            at += (size_t)written;
    }
    return true;
}

/* Returns 0 or an errno. Some network file systems cannot sync a folder, and need not. */
static int sync_folder_of(const char *path) {
    char copy[PATH_MAX];
    (void)snprintf(copy, sizeof copy, "%s", path);
    int descriptor = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    int error = fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
    close(descriptor);
    return error;
}

bool file_rename_durably(const char *from, const char *to, struct problem *problem) {
    int error = rename(from, to) == 0 ? sync_folder_of(to) : errno;
    return error == 0 || problem_from_errno(problem, error, "cannot write %s", to);
}

/* Returns 0 or an errno. */
static int write_new_file(const char *path, const void *data, size_t size, mode_t mode) {
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (descriptor < 0)
        return errno;
    int error = file_write_all(descriptor, data, size) && fsync(descriptor) == 0 ? 0 : errno;
    if (close(descriptor) != 0 && error == 0)
        error = errno;
    return error;
}

bool file_write_atomic(const char *path, const void *data, size_t size, mode_t mode,
                       struct problem *problem) {
    /* The name is random because several machines may write the same path at once. */
    char id[RANDOM_ID_SIZE];
    random_id(id);
    char draft[PATH_MAX];
    if (snprintf(draft, sizeof draft, "%s.%s.tmp", path, id) >= (int)sizeof draft)
        return problem_from_errno(problem, ENAMETOOLONG, "cannot write %s", path);

    int error = write_new_file(draft, data, size, mode);
    bool done = error == 0 ? file_rename_durably(draft, path, problem)
                           : problem_from_errno(problem, error, "cannot write %s", path);
    if (!done)
        unlink(draft);
    return done;
}

/* Returns 0 or an errno. One that is there may have been made just before a kill, or by another
 * thread, so the last of a path is synced in any case. A parent that we may not read cannot be. */
static int make_folder(const char *path, mode_t mode, bool is_last) {
    struct stat status;
    int error = mkdir(path, mode) == 0 ? 0 : errno;
    if (error != 0 && stat(path, &status) != 0)
        return error;
    if (error != 0 && !S_ISDIR(status.st_mode))
        return ENOTDIR;
    error = error == 0 || is_last ? sync_folder_of(path) : 0;
    return error == EACCES ? 0 : error;
}

bool file_make_folders(const char *path, mode_t mode, struct problem *problem) {
    char copy[PATH_MAX];
    int error = snprintf(copy, sizeof copy, "%s", path) < (int)sizeof copy ? 0 : ENAMETOOLONG;
    for (size_t i = 0; error == 0 && copy[i]; i++) {
        if (i == 0 || copy[i] != '/' || !copy[i + 1])
            continue;
        copy[i] = '\0';
        error = make_folder(copy, 0777, false);
        copy[i] = '/';
    }
    if (error == 0)
        error = make_folder(copy, mode, true);
    return error == 0 || problem_from_errno(problem, error, "cannot make the folder %s", path);
}

int file_open_in(const char *folder, const char *name, int flags) {
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path)
        return open(path, flags | O_CLOEXEC, 0644);
    errno = ENAMETOOLONG;
    return -1;
}

static void *close_descriptor(void *descriptor) {
    close((int)(intptr_t)descriptor);
    return NULL;
}

static bool start_closer(int descriptor) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, CLOSER_STACK);
    pthread_t thread;
    void *argument = (void *)(intptr_t)descriptor; /* NOLINT(performance-no-int-to-ptr) */
    bool started = pthread_create(&thread, &attributes, close_descriptor, argument) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

void file_let_go(int descriptor) {
    struct stat status;
    if (descriptor < 0)
        return;
    bool large = fstat(descriptor, &status) == 0 && status.st_size >= LARGE_FILE;
    if (!large || status.st_nlink > 0 || !start_closer(descriptor))
        close(descriptor);
}

void file_remove(const char *path) {
    int held = open(path, O_RDONLY | O_CLOEXEC);
    unlink(path);
    file_let_go(held);
}

static void draw_draft_prefix(void) {
    random_id(draft_prefix);
    draft_prefix[RANDOM_ID_SIZE / 2] = '\0';
}

void file_draft_id(char id[RANDOM_ID_SIZE]) {
    pthread_once(&draft_prefix_once, draw_draft_prefix);
    random_id(id);
    memcpy(id, draft_prefix, RANDOM_ID_SIZE / 2);
}

bool file_is_own_draft(const char *name) {
    pthread_once(&draft_prefix_once, draw_draft_prefix);
    return strstr(name, draft_prefix) != NULL;
}
