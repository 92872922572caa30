/* A library for LD_PRELOAD that gives every file system the magic number DISK_TYPE. With
 * DISK_HAS_NO_LOCKS, flock fails as it does on NFS for a descriptor that is not open to write. */
#include <errno.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>

int statfs(const char *file, struct statfs *buf) {
    const char *type = getenv("DISK_TYPE");
    int result = (int)syscall(SYS_statfs, file, buf);
    if (result == 0 && type)
        buf->f_type = strtol(type, NULL, 16);
    return result;
}

int flock(int fd, int operation) {
    if (!getenv("DISK_HAS_NO_LOCKS"))
        return (int)syscall(SYS_flock, fd, operation);
    errno = EBADF;
    return -1;
}
