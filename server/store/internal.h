/* The store's insides, for the files that open it, write to it and look after it. */
#ifndef PERCWALK_STORE_INTERNAL_H
#define PERCWALK_STORE_INTERNAL_H

#include <sqlite3.h>

#include "store/transaction.h"

#define STORE_MAX_STATEMENTS 128
#define STORE_BUSY_TIMEOUT_MS 5000

/* A database up to this size is read whole in a few milliseconds. */
#define STORE_SMALL_BYTES (16 << 20)

/* What a transaction is for, which decides how much of the reserve it may use. */
enum purpose { PURPOSE_ORDINARY, PURPOSE_STOPPING, PURPOSE_DELETING };

struct store {
    sqlite3 *database;
    char *folder;
    int folder_lock; /* held by a daemon for life; else -1 */
    int write_lock;  /* held during each transaction; -1 for a reader */
    bool locked;     /* whether it is held at present */
    bool syncing;    /* whether commits are synced at present */
    enum purpose purpose;

    bool full;
    int reserve;           /* the file; -1 until it is needed */
    int64_t reserve_bytes; /* that it is meant to hold */
    bool shrink_due;       /* space is waiting to go back to the file system */
    bool rewrite_failed;

    bool checked;          /* the whole database has been read since it was opened */
    struct check *check;   /* while it is being read */
    struct problem damage; /* its status is 0 until some is found */

    int statement_count;
    struct {
        const char *sql;
        sqlite3_stmt *prepared;
    } statements[STORE_MAX_STATEMENTS];
};

/* ---- sql.c ---------------------------------------------------------------------------------- */

/* Turns what a call on `database` has just returned into a problem, and returns false. */
bool sql_problem(sqlite3 *database, int code, struct problem *problem);

/* Runs statements that have no parameters and are not worth keeping. */
bool sql_script(sqlite3 *database, const char *sql, struct problem *problem);

bool sql_means_damage(int code);

/* Logs the first damage that is found, and has the store refuse all writes from now on. */
void sql_note_damage(struct store *store, const struct problem *problem);

/* ---- check.c: reading the whole database for damage ----------------------------------------- */

bool check_pages(sqlite3 *database, struct problem *problem);

/* The same on a thread of its own, which pins the log meanwhile. */
bool check_start(struct store *store, struct problem *problem);
bool check_has_ended(const struct store *store);

/* Cuts it short if need be. One that got through sets `checked`, and notes any damage. Does nothing
 * if there is none. */
void check_finish(struct store *store);

/* ---- reserve.c and shrink.c: call these with the write lock held ---------------------------- */

/* Makes the file if need be, and takes its size as the one to keep. */
bool reserve_open(struct store *store, struct problem *problem);

/* Gives all of its space to the file system. */
void reserve_release(struct store *store);

/* Just before a commit: leaves in the reserve what the transaction's purpose may not use, and makes
 * the database's file long enough for the log to be copied to it. */
bool reserve_claim(struct store *store, struct problem *problem);

/* Takes back as much as there is room for. False if that is not all. */
bool reserve_refill(struct store *store);

/* Raises its size as far as the disk can easily spare, and refills it. */
bool reserve_enlarge(struct store *store);

/* Whether the store could have so many bytes, the reserve's included. */
bool reserve_could_hold(struct store *store, int64_t bytes);

/* For a full disk: cuts any check short, copies the log to the database, and cuts both to size.
 * False if a reader or the disk is in the way. These calls leave the reserve to be refilled. */
bool shrink_log(struct store *store);

/* False for a database that must be written anew first, which the next does if there is room. */
bool shrink_is_possible(struct store *store);

/* Gives back the database's free pages, and the log. False if some of that must wait. */
bool shrink_database(struct store *store);

/* ---- transaction.c -------------------------------------------------------------------------- */

bool transaction_lock(struct store *store, struct problem *problem);
void transaction_unlock(struct store *store);

/* Outside a transaction: gives back any space that is due, and fills the reserve. */
void transaction_settle(struct store *store);

/* ---- migrate.c ------------------------------------------------------------------------------ */

/* Refuses a database that is foreign or from a newer release. It changes nothing. */
bool migrate_inspect(sqlite3 *database, bool *is_current, struct problem *problem);

/* Applies the migrations that the database lacks, all or none. */
bool migrate_apply(struct store *store, bool may_upgrade, struct problem *problem);

#endif
