/* Whole-file reads and crash-safe writes. A write that fails leaves no file behind. */
#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/random.h"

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

/* Returns 0 or an errno. */
static int make_folder(const char *path, mode_t mode) {
    struct stat status;
    int error = mkdir(path, mode) == 0 ? 0 : errno;
    if (error != 0 && stat(path, &status) == 0)
        return S_ISDIR(status.st_mode) ? 0 : ENOTDIR;
    return error;
}

bool file_make_folders(const char *path, mode_t mode, struct problem *problem) {
    char copy[PATH_MAX];
    int error = snprintf(copy, sizeof copy, "%s", path) < (int)sizeof copy ? 0 : ENAMETOOLONG;
    for (size_t i = 0; error == 0 && copy[i]; i++) {
        if (i == 0 || copy[i] != '/')
            continue;
        copy[i] = '\0';
        error = make_folder(copy, 0777);
        copy[i] = '/';
    }
    if (error == 0)
        error = make_folder(copy, mode);
    return error == 0 || problem_from_errno(problem, error, "cannot make the folder %s", path);
}
