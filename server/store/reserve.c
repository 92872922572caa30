/* The file `reserve`, which holds disk space for stopping and deleting; see internal.h.
 *
 * Even a deletion must first be written to the log, and the log's space comes back only once it has
 * been copied to the database, which may have to grow for that. So a transaction commits only once
 * the database's file has that length, and an ordinary one only while the reserve is whole. The
 * reserve's length is its only state, which lets a guest share it.
 */
#include <errno.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/file.h"
#include "base/log.h"
#include "store/internal.h"
#include "store/sql.h"

enum {
    MOST_BYTES = 4 << 20,
    LEAST_BYTES = 256 << 10, /* deleting a job writes about half of this */
    DISK_SHARE = 4,          /* it grows to at most one part in so many of the free space */
    DELETING_SHARE = 4,      /* this part of it is for deletions alone */
    BLOCK_BYTES = 4096,
};

static int64_t held(const struct store *store) {
    struct stat status;
    return fstat(store->reserve, &status) == 0 ? status.st_size : 0;
}

/* Under a limit on each file's size, one file cannot keep room for another. */
static bool is_past_file_limit(int64_t bytes) {
    struct rlimit limit;
    return getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < (rlim_t)bytes;
}

/* Returns 0 or an errno. */
static int resize(struct store *store, int64_t bytes) {
    int64_t size = held(store);
    if (bytes < size)
        return ftruncate(store->reserve, bytes) == 0 ? 0 : errno;
    if (bytes == size || is_past_file_limit(bytes))
        return 0;
    int error;
    do
        error = posix_fallocate(store->reserve, size, bytes - size);
    while (error == EINTR);
    return error;
}

/* How much longer the database's file will be once the log, and any transaction under way, has been
 * copied to it. */
static int64_t pending_growth(struct store *store) {
    struct stat status;
    if (!store->database || stat(sqlite3_db_filename(store->database, "main"), &status) != 0)
        return 0;
    int64_t growth =
        sql_number(store, "PRAGMA page_count") * sql_number(store, "PRAGMA page_size") -
        status.st_size;
    return growth > 0 ? growth : 0;
}

/* Returns 0 or an errno. Room that was kept elsewhere, and freed just before the copy, could be
 * taken by whatever is filling the disk. SQLite ignores what lies past its last page. The writes
 * go through its own descriptor, since closing another would drop its locks. */
static int lengthen_database(struct store *store, int64_t growth) {
    static const char ZEROS[BLOCK_BYTES];
    sqlite3_file *file = NULL;
    sqlite3_int64 size = 0;
    sqlite3_file_control(store->database, "main", SQLITE_FCNTL_FILE_POINTER, &file);
    int code = file->pMethods->xFileSize(file, &size), error = 0;
    for (int64_t added = 0; code == SQLITE_OK && added < growth; added += BLOCK_BYTES)
        code = file->pMethods->xWrite(file, ZEROS, BLOCK_BYTES, size + added);
    if (code == SQLITE_OK || code == SQLITE_FULL)
        return code == SQLITE_OK ? 0 : ENOSPC;
    sqlite3_file_control(store->database, "main", SQLITE_FCNTL_LAST_ERRNO, &error);
    return error ? error : EIO;
}

bool reserve_open(struct store *store, struct problem *problem) {
    if (store->reserve >= 0)
        return true;
    store->reserve = file_open_in(store->folder, "reserve", O_RDWR | O_CREAT);
    if (store->reserve < 0)
        return problem_from_errno(problem, errno, "cannot write there");
    /* A command that root runs must not take it from the daemon's user. */
    struct stat folder;
    if (geteuid() == 0 && stat(store->folder, &folder) == 0 &&
        fchown(store->reserve, folder.st_uid, folder.st_gid) != 0)
        log_warning("the file \"reserve\" cannot be given to the data folder's owner");
    store->reserve_bytes = MOST_BYTES;
    while (store->reserve_bytes > LEAST_BYTES && held(store) < store->reserve_bytes / 4 * 3)
        store->reserve_bytes /= 2;
    return true;
}

void reserve_release(struct store *store) {
    resize(store, 0);
}

bool reserve_claim(struct store *store, struct problem *problem) {
    const int64_t growth = pending_growth(store);
    int64_t bytes = 0;
    if (store->purpose == PURPOSE_ORDINARY)
        bytes = store->reserve_bytes;
    else if (store->purpose == PURPOSE_STOPPING && growth > 0)
        bytes = store->reserve_bytes / DELETING_SHARE;

    int error = resize(store, bytes);
    if (error == 0 && growth > 0)
        error = lengthen_database(store, growth);
    if (error == 0)
        return true;
    problem_from_errno(problem, error, "cannot write to the data folder");
    store->full = problem->status == 507;
    return store->full && sql_problem(store->database, SQLITE_FULL, problem);
}

bool reserve_refill(struct store *store) {
    const int64_t whole = store->reserve_bytes;
    if (held(store) >= whole || resize(store, whole) == 0)
        return true;
    for (int64_t piece = MOST_BYTES; piece >= BLOCK_BYTES; piece /= 2)
        if (held(store) + piece <= whole)
            resize(store, held(store) + piece);
    return false;
}

/* Only trying shows a quota, but to try in vain would fill the disk for a moment. */
bool reserve_could_hold(struct store *store, int64_t bytes) {
    int64_t size = held(store);
    struct statvfs disk;
    if (fstatvfs(store->reserve, &disk) == 0 && disk.f_blocks > 0 &&
        size + (int64_t)(disk.f_bavail * disk.f_frsize) < bytes)
        return false;
    bool could = bytes <= size || resize(store, bytes) == 0;
    resize(store, size);
    return could;
}

bool reserve_enlarge(struct store *store) {
    for (int64_t bytes = MOST_BYTES; bytes > store->reserve_bytes; bytes /= 2)
        if (reserve_could_hold(store, DISK_SHARE * bytes))
            store->reserve_bytes = bytes;
    return reserve_refill(store);
}
