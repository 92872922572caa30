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

bool transaction_lock(struct store *store, struct problem *problem) {
    for (int waited = 0; flock(store->write_lock, LOCK_EX | LOCK_NB) != 0; waited++) {
        if (errno != EWOULDBLOCK && errno != EINTR)
            return problem_from_errno(problem, errno, "cannot lock the store for writing");
        if (waited == LOCK_WAIT_MS)
            return sql_problem(store->database, SQLITE_BUSY, problem);
        sqlite3_sleep(1);
    }
    store->locked = true;
    return true;
}

void transaction_unlock(struct store *store) {
    flock(store->write_lock, LOCK_UN);
    store->locked = false;
}

static bool set_syncing(struct store *store, bool syncing, struct problem *problem) {
    const char *pragma = syncing ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL";
    if (store->syncing != syncing && !sql_script(store->database, pragma, problem))
        return false;
    store->syncing = syncing;
    return true;
}

bool transaction_begin(struct store *store, enum transaction_kind kind, struct problem *problem) {
    store->purpose = PURPOSE_ORDINARY;
    if (store->damage.status != 0) { /* writing could spread it, and a restore would undo that */
        *problem = store->damage;
        return false;
    }
    /* ROLLBACK is prepared now, since it must work when memory has run out. */
    return sql_query(store, problem, ROLLBACK, NULL) &&
           set_syncing(store, kind == TRANSACTION_DURABLE, problem) &&
           transaction_lock(store, problem) &&
           sql_step_once(store, problem, "BEGIN IMMEDIATE", NULL);
}

void transaction_use_reserve(struct store *store) {
    if (store->purpose == PURPOSE_ORDINARY)
        store->purpose = PURPOSE_STOPPING;
}

/* With the lock held. The log is emptied whenever the reserve needs its space. */
static void settle(struct store *store) {
    struct problem ignored;
    if (store->damage.status != 0 || !set_syncing(store, false, &ignored))
        return;
    if (store->shrink_due)
        store->shrink_due = !shrink_database(store);
    if (!store->full && reserve_enlarge(store))
        return;
    shrink_log(store);
    store->full = !reserve_refill(store) || store->full;
}

void transaction_settle(struct store *store) {
    struct problem ignored;
    if (transaction_lock(store, &ignored))
        settle(store);
    transaction_unlock(store);
}

/* What is deleted from a database that cannot shrink makes room only inside it. To use that room, a
 * transaction must borrow the log's. */
static bool must_borrow(struct store *store) {
    return !shrink_is_possible(store) && sql_number(store, "PRAGMA freelist_count") > 0 &&
           !reserve_could_hold(store, 2 * store->reserve_bytes);
}

static bool commit(struct store *store, struct problem *problem) {
    if (must_borrow(store))
        transaction_use_reserve(store);
    if (!reserve_claim(store, problem))
        return false;
    if (sqlite3_get_autocommit(store->database)) /* one of their queries has rolled it back */
        return problem_no_memory(problem);
    return sql_step_once(store, problem, "COMMIT", NULL);
}

bool transaction_end(struct store *store, bool succeeded, struct problem *problem) {
    bool committed = succeeded && commit(store, problem);
    struct problem ignored;
    if (!sqlite3_get_autocommit(store->database)) /* some failures roll back by themselves */
        sql_step_once(store, &ignored, ROLLBACK, NULL);

    if (committed && store->purpose != PURPOSE_STOPPING)
        store->full = false;
    if (committed && store->purpose == PURPOSE_DELETING)
        store->shrink_due = true;
    bool is_usual = store->purpose == PURPOSE_ORDINARY && !store->full && !store->shrink_due;
    if (!is_usual && store->locked)
        settle(store);
    transaction_unlock(store);
    return committed;
}

static bool write_for(enum purpose purpose, struct store *store, struct problem *problem,
                      const char *sql, const struct sql_value *values) {
    bool is_alone = sqlite3_get_autocommit(store->database);
    bool done = !is_alone || transaction_begin(store, TRANSACTION_DURABLE, problem);
    if (done && purpose > store->purpose) {
        store->purpose = purpose;
        reserve_release(store); /* now, since a large transaction writes before its commit */
    }
    done = done && sql_step_once(store, problem, sql, values);
    return is_alone ? transaction_end(store, done, problem) : done;
}

bool transaction_write(struct store *store, struct problem *problem, const char *sql,
                       const struct sql_value *values) {
    return write_for(PURPOSE_ORDINARY, store, problem, sql, values);
}

bool transaction_delete(struct store *store, struct problem *problem, const char *sql,
                        const struct sql_value *values) {
    return write_for(PURPOSE_DELETING, store, problem, sql, values);
}
