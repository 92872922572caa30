/* Gives the space of the log and of deleted rows back to the file system; see internal.h. Every
 * step is a transaction that changes no row, so it may fail or be cut short anywhere. */
#include <stdio.h>

#include "base/log.h"
#include "store/internal.h"
#include "store/sql.h"

#define STEP_PAGES 128

/* A larger copy goes to a temporary file. */
#define COPY_IN_MEMORY_BYTES (32 << 20)

static bool empty_log(struct store *store) {
    sqlite3_busy_timeout(store->database, 0); /* a backup may read for minutes */
    int code =
        sqlite3_wal_checkpoint_v2(store->database, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    sqlite3_busy_timeout(store->database, STORE_BUSY_TIMEOUT_MS);
    return code == SQLITE_OK;
}

bool shrink_log(struct store *store) {
    check_finish(store);
    return empty_log(store);
}

static int64_t free_pages(struct store *store) {
    return sql_number(store, "PRAGMA freelist_count");
}

/* A page that moves passes through the log, so on a full disk the steps must be short. */
static bool drop_free_pages(struct store *store) {
    bool log_is_empty = false;
    for (int step = STEP_PAGES; step > 0;) {
        if (free_pages(store) == 0)
            return true;
        char sql[64];
        snprintf(sql, sizeof sql, "PRAGMA incremental_vacuum(%d)", step);
        struct problem problem;
        if (sql_script(store->database, sql, &problem)) {
            log_is_empty = false;
            continue;
        }
        if (problem.status != 507 || !shrink_log(store))
            return false;
        step /= log_is_empty ? 2 : 1;
        log_is_empty = true;
    }
    return false;
}

/* Pages can move only in a database that keeps a map of them, and to give it one it must be written
 * anew. Without room for that, its free pages are still used again. */
static void rewrite(struct store *store) {
    int64_t bytes = (sql_number(store, "PRAGMA page_count") - free_pages(store)) *
                    sql_number(store, "PRAGMA page_size");
    if (store->rewrite_failed || !reserve_could_hold(store, bytes + bytes / 16))
        return;
    if (bytes > STORE_SMALL_BYTES)
        log_info("rewriting the database, once, so that it can shrink");
    struct problem problem;
    if ((bytes > COPY_IN_MEMORY_BYTES &&
         !sql_script(store->database, "PRAGMA temp_store = FILE", &problem)) ||
        !sql_script(store->database, "PRAGMA auto_vacuum = INCREMENTAL; VACUUM", &problem)) {
        log_warning("the database cannot be rewritten, so it will not shrink: %s", problem.detail);
        store->rewrite_failed = bytes > COPY_IN_MEMORY_BYTES; /* too slow to try at each deletion */
    }
    sql_script(store->database, "PRAGMA temp_store = MEMORY", &problem);
}

bool shrink_is_possible(struct store *store) {
    return sql_number(store, "PRAGMA auto_vacuum") != 0;
}

bool shrink_database(struct store *store) {
    reserve_release(store);
    bool dropped = true;
    if (shrink_is_possible(store))
        dropped = drop_free_pages(store);
    else if (empty_log(store))
        rewrite(store);
    return empty_log(store) && dropped;
}
