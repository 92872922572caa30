/* The store's insides, for store.c, sql.c, transaction.c, migrate.c and backup.c alone. */
#ifndef PERCWALK_STORE_INTERNAL_H
#define PERCWALK_STORE_INTERNAL_H

#include <sqlite3.h>

#include "store/transaction.h"

#define STORE_MAX_STATEMENTS 128

struct store {
    sqlite3 *database;
    char *folder;
    int folder_lock; /* held by a daemon for life; else -1 */
    int write_lock;  /* held during each transaction; -1 for a reader */
    bool syncing;    /* whether commits are synced at present */
    bool full;

    int statement_count;
    struct {
        const char *sql;
        sqlite3_stmt *prepared;
    } statements[STORE_MAX_STATEMENTS];
};

/* Turns what a call on `database` has just returned into a problem, and returns false. */
bool sql_problem(sqlite3 *database, int code, struct problem *problem);

/* Runs statements that have no parameters and are not worth keeping. */
bool sql_script(sqlite3 *database, const char *sql, struct problem *problem);

/* Refuses a database that is foreign, from a newer release or, if `thorough`, damaged anywhere.
 * It changes nothing. */
bool migrate_inspect(sqlite3 *database, bool thorough, struct problem *problem);

/* Applies the migrations that the database lacks, all or none. */
bool migrate_apply(struct store *store, bool may_upgrade, struct problem *problem);

#endif
