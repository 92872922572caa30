/* Opening and closing the data folder; see store.h. Nothing in the folder is made or changed until
 * its database has been inspected through a connection that cannot write. */
#include "store/store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/file.h"
#include "base/log.h"
#include "store/internal.h"

#define FOLDER_LOCK_WAIT_MS 500 /* a daemon that was just killed may not have let go yet */

#define LOCAL_DISK_ADVICE                                                                          \
    "give --data a folder on a local disk, such as /var/tmp/$USER/percwalk, and keep copies "      \
    "elsewhere with `percwalk backup`; only the --slurm folder needs to be shared"
#define ON_NETWORK "on a network file system (%s), where a database is unsafe; " LOCAL_DISK_ADVICE

static const char SETTINGS[] = "PRAGMA journal_mode = WAL;"
                               "PRAGMA synchronous = FULL;"
                               "PRAGMA foreign_keys = ON;"
                               "PRAGMA secure_delete = FAST;"
                               "PRAGMA temp_store = MEMORY;"
                               "PRAGMA journal_size_limit = 16777216;";

static bool find_folder(struct store *store, const char *folder, enum store_role role,
                        struct problem *problem) {
    if (role != STORE_READER && !file_make_folders(folder, 0700, problem))
        return false;
    store->folder = realpath(folder, NULL);
    return store->folder || problem_from_errno(problem, errno, "cannot find it");
}

static bool lock_folder(struct store *store, struct problem *problem) {
    store->folder_lock = open(store->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (store->folder_lock < 0)
        return problem_from_errno(problem, errno, "cannot open it");
    for (int waited = 0; flock(store->folder_lock, LOCK_EX | LOCK_NB) != 0; waited++) {
        if (errno == EBADF || errno == ENOLCK || errno == ENOSYS || errno == EOPNOTSUPP)
            return problem_set(problem, 500, NULL,
                               "it cannot be locked, as happens on a network file system such as "
                               "NFS; " LOCAL_DISK_ADVICE);
        if (errno != EWOULDBLOCK)
            return problem_from_errno(problem, errno, "cannot lock it");
        if (waited == FOLDER_LOCK_WAIT_MS)
            return problem_set(problem, 500, NULL,
                               "it is in use by another percwalk daemon; stop that one, or use "
                               "another --data folder");
        sqlite3_sleep(1);
    }
    return true;
}

/* The size of a file in the folder, or -1 if there is none. */
static off_t file_size(const struct store *store, const char *name) {
    int folder = open(store->folder, O_PATH | O_CLOEXEC);
    struct stat status;
    off_t size = fstatat(folder, name, &status, 0) == 0 ? status.st_size : -1;
    if (folder >= 0)
        close(folder);
    return size;
}

/* NULL for one that is local, or unknown. */
static const char *network_file_system(const char *folder) {
    static const struct {
        uint32_t magic;
        const char *name;
    } kinds[] = {{0x6969, "NFS"},        {0x517b, "SMB"},        {0xfe534d42, "SMB"},
                 {0xff534d42, "SMB"},    {0x0bd00bd0, "Lustre"}, {0x47504653, "GPFS"},
                 {0x19830326, "BeeGFS"}, {0x00c36400, "Ceph"},   {0xaad7aaea, "PanFS"},
                 {0x5346414f, "AFS"},    {0x6b414653, "AFS"}};
    struct statfs status;
    if (statfs(folder, &status) != 0)
        return NULL;
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (kinds[i].magic == (uint32_t)status.f_type)
            return kinds[i].name;
    return NULL;
}

/* SQLite's log relies on memory that all its users share, which two machines cannot. No store is
 * begun where a second machine could open it, but one that is there already must still open. */
static bool check_file_system(const struct store *store, struct problem *problem) {
    const char *name = network_file_system(store->folder);
    if (!name)
        return true;
    if (file_size(store, STORE_DATABASE) < 0)
        return problem_set(problem, 500, NULL, "it is " ON_NETWORK, name);
    log_warning("%s is " ON_NETWORK, store->folder, name);
    return true;
}

static bool open_database(const struct store *store, const char *parameters, int flags,
                          sqlite3 **database, struct problem *problem) {
    struct buffer uri = {0};
    buffer_append_text(&uri, "file:///");
    for (const char *c = store->folder + 1; *c; c++)
        buffer_printf(&uri, "%%%02x", (unsigned char)*c);
    buffer_printf(&uri, "/%s%s", STORE_DATABASE, parameters);

    *database = NULL;
    flags |= SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_EXRESCODE;
    int code = uri.failed ? SQLITE_NOMEM : sqlite3_open_v2(uri.data, database, flags, NULL);
    buffer_free(&uri);
    if (!*database)
        return problem_no_memory(problem);
    if ((code & 0xff) == SQLITE_CANTOPEN)
        return problem_from_errno(problem, sqlite3_system_errno(*database), "cannot open %s",
                                  STORE_DATABASE);
    if (code != SQLITE_OK)
        return sql_problem(*database, code, problem);
    sqlite3_busy_timeout(*database, STORE_BUSY_TIMEOUT_MS);
    return true;
}

/* An upgrade takes time in any case, and must not rewrite what is damaged. */
static bool inspect_through(struct store *store, sqlite3 *database, enum store_role role,
                            struct problem *problem) {
    bool is_current;
    if (!migrate_inspect(database, &is_current, problem))
        return false;
    store->checked = role == STORE_DAEMON &&
                     (!is_current || file_size(store, STORE_DATABASE) <= STORE_SMALL_BYTES);
    return !store->checked || check_pages(database, problem);
}

static bool inspect(struct store *store, enum store_role role, struct problem *problem) {
    off_t size = file_size(store, STORE_DATABASE);
    off_t log_size = file_size(store, STORE_DATABASE "-wal");
    if (size <= 0 && log_size > 0) /* SQLite would start afresh, and delete the log */
        return problem_set(problem, 500, NULL,
                           "the database is damaged (%s is missing or empty, but its log is not); "
                           "restore a backup",
                           STORE_DATABASE);
    if (size < 0 && role == STORE_READER)
        return problem_set(problem, 500, NULL, "it holds no %s", STORE_DATABASE);
    store->checked = size <= 0;
    if (size <= 0)
        return true;

    /* With no log to read, "immutable" keeps SQLite from making an empty one. A journal is left
     * only by a first start that was cut short, and must be rolled back. */
    bool rolls_back = role != STORE_READER && file_size(store, STORE_DATABASE "-journal") > 0;
    sqlite3 *database;
    bool sound = open_database(store, log_size < 0 && !rolls_back ? "?immutable=1" : "",
                               rolls_back ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY, &database,
                               problem) &&
                 inspect_through(store, database, role, problem);
    sqlite3_close(database);
    return sound;
}

static bool open_for_writing(struct store *store, struct problem *problem) {
    if (store->write_lock < 0)
        store->write_lock = file_open_in(store->folder, "write.lock", O_RDONLY | O_CREAT);
    if (store->write_lock < 0)
        return problem_from_errno(problem, errno, "cannot write there");
    return reserve_open(store, problem);
}

static bool connect_as(struct store *store, enum store_role role, struct problem *problem) {
    if (role == STORE_READER)
        return open_database(store, "", SQLITE_OPEN_READONLY, &store->database, problem);
    store->syncing = true;
    return open_for_writing(store, problem) &&
           open_database(store, "", SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, &store->database,
                         problem) &&
           sql_script(store->database, SETTINGS, problem) &&
           migrate_apply(store, role == STORE_DAEMON, problem);
}

static void disconnect(struct store *store) {
    while (store->statement_count > 0)
        sqlite3_finalize(store->statements[--store->statement_count].prepared);
    sqlite3_close(store->database);
    store->database = NULL;
}

/* Even to be read, a database needs room for the index of its log. */
static bool connect_on_full_disk(struct store *store, enum store_role role,
                                 struct problem *problem) {
    disconnect(store);
    if (!open_for_writing(store, problem) || !transaction_lock(store, problem))
        return false;
    reserve_release(store);
    transaction_unlock(store);
    if (inspect(store, role, problem) && connect_as(store, role, problem))
        return true;
    return problem->status == 507 &&
           problem_set(problem, 507, NULL, "its disk is too full; make some room there");
}

/* A daemon that was killed may have left a commit unsynced. Its request, if repeated, is answered
 * with nothing more to write. */
static bool sync_log(const struct store *store, struct problem *problem) {
    if (file_size(store, STORE_DATABASE "-wal") <= 0)
        return true;
    int log = file_open_in(store->folder, STORE_DATABASE "-wal", O_RDONLY);
    int error = log >= 0 && fdatasync(log) == 0 ? 0 : errno;
    if (log >= 0)
        close(log);
    return error == 0 || problem_from_errno(problem, error, "cannot sync the database's log");
}

static bool attach(struct store *store, enum store_role role, struct problem *problem) {
    if (!(inspect(store, role, problem) && connect_as(store, role, problem)) &&
        (role == STORE_READER || problem->status != 507 ||
         !connect_on_full_disk(store, role, problem)))
        return false;
    if (role == STORE_READER)
        return true;
    store->shrink_due = role == STORE_DAEMON && !shrink_is_possible(store);
    transaction_settle(store);
    return sync_log(store, problem);
}

struct store *store_open(const char *folder, enum store_role role, struct problem *problem) {
    struct store *store = calloc(1, sizeof *store);
    if (!store) {
        problem_no_memory(problem);
        return NULL;
    }
    store->folder_lock = store->write_lock = store->reserve = -1;
    if (find_folder(store, folder, role, problem) &&
        (role == STORE_READER || check_file_system(store, problem)) &&
        (role != STORE_DAEMON || lock_folder(store, problem)) && attach(store, role, problem))
        return store;

    problem_set(problem, problem->status, NULL, "data folder %s: %s", folder, problem->detail);
    store_close(store);
    return NULL;
}

void store_close(struct store *store) {
    if (!store)
        return;
    disconnect(store);
    /* The log and its index are gone now, and the next start will need their space. */
    struct problem ignored;
    if (store->reserve >= 0 && transaction_lock(store, &ignored))
        reserve_refill(store);
    if (store->reserve >= 0)
        close(store->reserve);
    if (store->write_lock >= 0)
        close(store->write_lock);
    if (store->folder_lock >= 0)
        close(store->folder_lock);
    free(store->folder);
    free(store);
}

const char *store_folder(const struct store *store) {
    return store->folder;
}

bool store_is_full(const struct store *store) {
    return store->full;
}

const struct problem *store_damage(const struct store *store) {
    return store->damage.status != 0 ? &store->damage : NULL;
}

uint64_t store_changes(const struct store *store) {
    return (uint64_t)sqlite3_total_changes64(store->database);
}
