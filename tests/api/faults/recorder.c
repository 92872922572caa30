/* A library for LD_PRELOAD that appends to the file RECORDER_LOG each change and each sync under
 * RECORDER_FOLDER, for disk_model.py. A record is a line "WHAT INODE NUMBER SIZE", then SIZE bytes.
 * A call and its record are made under one lock, so the log has the true order. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>

#include "descriptor.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static const char *folder;
static int log_file;

__attribute__((constructor)) static void set_up(void) {
    folder = getenv("RECORDER_FOLDER");
    log_file =
        (int)syscall(SYS_openat, AT_FDCWD, getenv("RECORDER_LOG"), O_WRONLY | O_APPEND | O_CLOEXEC);
}

/* A call in progress. */
struct call {
    bool is_watched;
    char path[PATH_MAX];
};

static void begin(struct call *call, int descriptor) {
    call->is_watched = folder && descriptor_is_under(descriptor, folder, call->path);
    if (call->is_watched)
        pthread_mutex_lock(&lock);
}

static void begin_at(struct call *call, int within, const char *name) {
    char base[PATH_MAX] = "";
    if (folder && name[0] != '/')
        descriptor_is_under(within, folder, base);
    call->is_watched =
        snprintf(call->path, PATH_MAX, "%s%s%s", base, base[0] ? "/" : "", name) < PATH_MAX &&
        folder && path_is_under(call->path, folder);
    if (call->is_watched)
        pthread_mutex_lock(&lock);
}

/* Records the call, unless `what` is NULL. The inode is that of `descriptor`, or else of the path.
 */
static void end(const struct call *call, const char *what, int descriptor, off_t number,
                const void *data, size_t size) {
    if (!call->is_watched)
        return;
    int error = errno;
    struct stat status = {0};
    if (fstat(descriptor, &status) != 0)
        stat(call->path, &status);
    if (what) {
        char line[96];
        int length = snprintf(line, sizeof line, "%s %llu %lld %zu\n", what,
                              (unsigned long long)status.st_ino, (long long)number, size);
        writev(log_file, (struct iovec[]){{line, (size_t)length}, {(void *)data, size}}, 2);
    }
    pthread_mutex_unlock(&lock);
    errno = error;
}

static void end_with_path(const struct call *call, const char *what) {
    end(call, what, -1, 0, call->path, strlen(call->path));
}

int open(const char *file, int oflag, ...) {
    va_list rest;
    va_start(rest, oflag);
    mode_t mode = oflag & O_CREAT ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    struct call call;
    begin_at(&call, AT_FDCWD, oflag & O_CREAT ? file : "");
    bool is_new = call.is_watched && access(file, F_OK) != 0;
    int descriptor = (int)syscall(SYS_openat, AT_FDCWD, file, oflag, mode);
    end_with_path(&call, is_new && descriptor >= 0 ? "create" : NULL);
    return descriptor;
}

int mkdir(const char *path, mode_t mode) {
    struct call call;
    begin_at(&call, AT_FDCWD, path);
    int result = mkdirat(AT_FDCWD, path, mode);
    end_with_path(&call, result == 0 ? "mkdir" : NULL);
    return result;
}

int unlinkat(int fd, const char *name, int flag) {
    struct call call;
    begin_at(&call, fd, name);
    int result = (int)syscall(SYS_unlinkat, fd, name, flag);
    end_with_path(&call, result == 0 ? "unlink" : NULL);
    return result;
}

int unlink(const char *name) {
    return unlinkat(AT_FDCWD, name, 0);
}

/* The inode tells which file now has the new name. */
int rename(const char *old, const char *new) {
    struct call call;
    begin_at(&call, AT_FDCWD, new);
    int result = renameat(AT_FDCWD, old, AT_FDCWD, new);
    end_with_path(&call, result == 0 ? "rename" : NULL);
    return result;
}

ssize_t write(int fd, const void *buf, size_t n) {
    struct call call;
    begin(&call, fd);
    off_t offset = call.is_watched ? lseek(fd, 0, SEEK_CUR) : 0;
    ssize_t written = syscall(SYS_write, fd, buf, n);
    end(&call, written > 0 ? "write" : NULL, fd, offset, buf, (size_t)written);
    return written;
}

ssize_t pwrite(int fd, const void *buf, size_t n, off_t offset) {
    struct call call;
    begin(&call, fd);
    ssize_t written = syscall(SYS_pwrite64, fd, buf, n, offset);
    end(&call, written > 0 ? "write" : NULL, fd, offset, buf, (size_t)written);
    return written;
}

int ftruncate(int fd, off_t length) {
    struct call call;
    begin(&call, fd);
    int result = (int)syscall(SYS_ftruncate, fd, length);
    end(&call, result == 0 ? "resize" : NULL, fd, length, NULL, 0);
    return result;
}

/* The daemon only ever adds to a file's end with it. */
int posix_fallocate(int fd, off_t offset, off_t len) {
    return ftruncate(fd, offset + len) == 0 ? 0 : errno;
}

/* The model alone decides what is on the disk, so nothing need really be synced. */
int fsync(int fd) {
    struct call call;
    begin(&call, fd);
    end(&call, "sync", fd, 0, call.path, call.is_watched ? strlen(call.path) : 0);
    return 0;
}

int fdatasync(int fildes) __attribute__((alias("fsync")));
int open64(const char *file, int oflag, ...) __attribute__((alias("open")));
int ftruncate64(int fd, off64_t length) __attribute__((alias("ftruncate")));
ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset)
    __attribute__((alias("pwrite")));
