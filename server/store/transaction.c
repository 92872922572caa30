/* Transactions; see transaction.h.
 *
 * SQLite 3.40 can corrupt a write-ahead log when one connection checkpoints it while another
 * commits. Checkpoints happen within a commit, so a lock of our own around every transaction keeps
 * the daemon and a guest from ever meeting there.
 */
#include "store/transaction.h"

#include <errno.h>
#include <sys/file.h>

#include "store/internal.h"
#include "store/sql.h"

#define LOCK_WAIT_MS 5000

static const char ROLLBACK[] = "ROLLBACK";

static bool take_write_lock(const struct store *store, struct problem *problem) {
    for (int waited = 0; flock(store->write_lock, LOCK_EX | LOCK_NB) != 0; waited++) {
        if (errno != EWOULDBLOCK && errno != EINTR)
            return problem_from_errno(problem, errno, "cannot lock the store for writing");
        if (waited == LOCK_WAIT_MS)
            return sql_problem(store->database, SQLITE_BUSY, problem);
        sqlite3_sleep(1);
    }
    return true;
}

static bool set_syncing(struct store *store, bool syncing, struct problem *problem) {
    const char *pragma = syncing ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL";
    if (store->syncing != syncing && !sql_script(store->database, pragma, problem))
        return false;
    store->syncing = syncing;
    return true;
}

bool transaction_begin(struct store *store, enum transaction_kind kind, struct problem *problem) {
    /* ROLLBACK is prepared now, since it must work when memory has run out. */
    return sql_query(store, problem, ROLLBACK, NULL) &&
           set_syncing(store, kind == TRANSACTION_DURABLE, problem) &&
           take_write_lock(store, problem) &&
           sql_step_once(store, problem, "BEGIN IMMEDIATE", NULL);
}

bool transaction_end(struct store *store, bool succeeded, struct problem *problem) {
    bool committed = succeeded && sql_step_once(store, problem, "COMMIT", NULL);
    struct problem ignored;
    if (!sqlite3_get_autocommit(store->database)) /* some failures roll back by themselves */
        sql_step_once(store, &ignored, ROLLBACK, NULL);

    if (committed)
        store->full = false;
    else if (store->full) /* once the log is copied to the database, its space can be used again */
        sqlite3_wal_checkpoint_v2(store->database, NULL, SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
    flock(store->write_lock, LOCK_UN);
    return committed;
}

bool transaction_write(struct store *store, struct problem *problem, const char *sql,
                       const struct sql_value *values) {
    if (!sqlite3_get_autocommit(store->database))
        return sql_step_once(store, problem, sql, values);
    bool done = transaction_begin(store, TRANSACTION_DURABLE, problem) &&
                sql_step_once(store, problem, sql, values);
    return transaction_end(store, done, problem);
}
