/* A copy of a live store. It blocks for as long as the copying takes, so it is for a command of
 * its own, never the daemon's loop.
 *
 * The database is read within one transaction, which the daemon's writes do not disturb. It gets
 * its real name last, so a copy that was cut short is never mistaken for a backup.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

#include "base/file.h"
#include "base/log.h"
#include "fields/stored.h"
#include "media/uploads.h"
#include "store/internal.h"
#include "store/sql.h"

static bool join_path(char path[PATH_MAX], const char *folder, const char *name,
                      struct problem *problem) {
    return snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX ||
           problem_from_errno(problem, ENAMETOOLONG, "cannot use %s", folder);
}

static bool check_target(const char *target, bool *existed, struct problem *problem) {
    DIR *folder = opendir(target);
    *existed = folder != NULL;
    if (!folder && errno == ENOENT)
        return true;
    if (!folder && errno != ENOTDIR)
        return problem_from_errno(problem, errno, "cannot use %s", target);
    int entries = 0;
    while (folder && readdir(folder))
        entries++;
    if (folder)
        closedir(folder);
    return (folder && entries <= 2) ||
           problem_set(problem, 409, NULL, "%s exists already; name a new or empty folder", target);
}

static bool copy_database(sqlite3 *source, sqlite3 *copy, struct problem *problem) {
    sqlite3_backup *backup = sqlite3_backup_init(copy, "main", source, "main");
    if (!backup)
        return sql_problem(copy, sqlite3_extended_errcode(copy), problem);
    int code = sqlite3_backup_step(backup, -1);
    sqlite3_backup_finish(backup);
    return code == SQLITE_DONE || sql_problem(copy, code, problem);
}

/* Sets `gone`, and succeeds, if there is no such file any more. */
static bool copy_file(const char *source, const char *target, const char *folder, const char *name,
                      bool *gone, struct problem *problem) {
    char within[PATH_MAX], from[PATH_MAX], to[PATH_MAX], part[PATH_MAX];
    if (!join_path(within, folder, name, problem) || !join_path(from, source, within, problem) ||
        !join_path(to, target, within, problem) || !join_path(part, target, "file.part", problem))
        return false;
    uv_fs_t request;
    int code = uv_fs_copyfile(NULL, &request, from, part, UV_FS_COPYFILE_FICLONE, NULL);
    uv_fs_req_cleanup(&request);
    *gone = code == UV_ENOENT;
    if (code != 0)
        return *gone || problem_from_errno(problem, -code, "cannot copy %s", from);

    int file = open(part, O_RDONLY | O_CLOEXEC);
    bool synced = (file >= 0 && fsync(file) == 0) ||
                  problem_from_errno(problem, errno, "cannot write %s", to);
    if (file >= 0)
        close(file);
    return synced && file_rename_durably(part, to, problem);
}

/* A medium can only have been deleted since the snapshot if no job needs it any longer. */
static bool forget_medium(sqlite3 *copy, const char *id, struct problem *problem) {
    char *sql = sqlite3_mprintf("DELETE FROM media WHERE id = %Q", id);
    bool done = sql ? sql_script(copy, sql, problem) : problem_no_memory(problem);
    sqlite3_free(sql);
    return done;
}

static bool copy_media(const struct store *store, sqlite3 *copy, const char *target,
                       struct problem *problem) {
    char uploads[PATH_MAX];
    if (!join_path(uploads, target, UPLOADS_FOLDER, problem) ||
        !file_make_folders(uploads, 0700, problem))
        return false;
    sqlite3_stmt *query;
    int code = sqlite3_prepare_v2(copy, "SELECT id FROM media", -1, &query, NULL);
    bool done = code == SQLITE_OK || sql_problem(copy, code, problem);
    while (done && sql_row(query)) {
        char id[IMAGE_ID_SIZE];
        bool gone;
        sql_column_copy(query, 0, id, sizeof id);
        done = copy_file(store->folder, target, UPLOADS_FOLDER, id, &gone, problem);
        if (done && gone) {
            log_warning("medium %s has no file any more, and is left out", id);
            done = forget_medium(copy, id, problem);
        }
    }
    code = sqlite3_finalize(query);
    return done && (code == SQLITE_OK || sql_problem(copy, code, problem));
}

struct fields_copy {
    const char *source, *target;
    sqlite3_stmt *find_job;
    struct problem *problem;
};

/* A field is on disk before its job's result is, so none that the snapshot tells of is missed. */
static bool copy_field(void *context, const char *job, const char *name) {
    const struct fields_copy *copy = context;
    sqlite3_bind_text(copy->find_job, 1, job, -1, SQLITE_STATIC);
    bool wanted = sqlite3_step(copy->find_job) != SQLITE_DONE;
    sqlite3_reset(copy->find_job);
    bool gone;
    return !wanted ||
           copy_file(copy->source, copy->target, FIELDS_FOLDER, name, &gone, copy->problem);
}

static bool copy_fields(const struct store *store, sqlite3 *database, const char *target,
                        struct problem *problem) {
    struct fields_copy copy = {store->folder, target, NULL, problem};
    char folder[PATH_MAX];
    int code =
        sqlite3_prepare_v2(database, "SELECT 1 FROM jobs WHERE id = ?", -1, &copy.find_job, NULL);
    bool done = (code == SQLITE_OK || sql_problem(database, code, problem)) &&
                join_path(folder, target, FIELDS_FOLDER, problem) &&
                file_make_folders(folder, 0700, problem) &&
                fields_list(store->folder, copy_field, &copy, problem);
    sqlite3_finalize(copy.find_job);
    return done;
}

static bool copy_store(const struct store *store, const char *target, struct problem *problem) {
    char part[PATH_MAX], whole[PATH_MAX];
    if (!join_path(part, target, STORE_DATABASE ".part", problem) ||
        !join_path(whole, target, STORE_DATABASE, problem))
        return false;
    sqlite3 *copy;
    int code = sqlite3_open_v2(
        part, &copy, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_EXRESCODE, NULL);
    bool done = (code == SQLITE_OK || sql_problem(copy, code, problem)) &&
                copy_database(store->database, copy, problem) &&
                sql_script(copy, "PRAGMA journal_mode = DELETE", problem) &&
                copy_media(store, copy, target, problem) &&
                copy_fields(store, copy, target, problem) && check_pages(copy, problem);
    sqlite3_close(copy);
    return done && file_rename_durably(part, whole, problem);
}

static int remove_inside(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind;
    if (place->level > 0)
        remove(path);
    return 0;
}

bool store_backup(struct store *store, const char *target, struct problem *problem) {
    bool existed;
    if (!check_target(target, &existed, problem) || !file_make_folders(target, 0700, problem))
        return false;
    if (copy_store(store, target, problem))
        return true;
    if (problem->status == 507)
        problem_set(problem, 507, NULL, "there is no room for the backup in %s", target);
    nftw(target, remove_inside, 4, FTW_DEPTH | FTW_PHYS);
    if (!existed)
        rmdir(target);
    return false;
}
