/* A library for LD_PRELOAD that holds the lengths of all files under QUOTA_FOLDER to QUOTA_BYTES
 * together. Like a real quota, it does not show in the file system's free space. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "descriptor.h"

static _Thread_local off_t used;

static int add_up(const char *path, const struct stat *status, int kind) {
    (void)path;
    used += kind == FTW_F ? status->st_size : 0;
    return 0;
}

/* Sets errno if a file may not reach so far. */
static bool may_reach(int descriptor, off_t end) {
    const char *folder = getenv("QUOTA_FOLDER"), *bytes = getenv("QUOTA_BYTES");
    char path[PATH_MAX];
    struct stat status;
    if (!folder || !bytes || !descriptor_is_under(descriptor, folder, path) ||
        fstat(descriptor, &status) != 0 || end <= status.st_size)
        return true;
    used = end - status.st_size;
    ftw(folder, add_up, 4);
    if (used <= strtoll(bytes, NULL, 10))
        return true;
    errno = EDQUOT;
    return false;
}

ssize_t write(int fd, const void *buf, size_t n) {
    return may_reach(fd, lseek(fd, 0, SEEK_CUR) + (off_t)n) ? syscall(SYS_write, fd, buf, n) : -1;
}

ssize_t pwrite(int fd, const void *buf, size_t n, off_t offset) {
    return may_reach(fd, offset + (off_t)n) ? syscall(SYS_pwrite64, fd, buf, n, offset) : -1;
}

int posix_fallocate(int fd, off_t offset, off_t len) {
    return may_reach(fd, offset + len) && fallocate(fd, 0, offset, len) == 0 ? 0 : errno;
}

ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset) {
    return pwrite(fd, buf, n, offset);
}
