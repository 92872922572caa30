/* The store's format: recognising it, and bringing it up to date with the files in schema/.
 * A database's user_version is the number of migrations that it has had. */
#include <stdio.h>

#include "store/internal.h"
#include "store/sql.h"

#define APPLICATION_ID 0x50574c4b /* "PWLK" */

extern const unsigned char schema_001[], schema_002[], schema_003[], schema_004[], schema_005[];

static const unsigned char *const migrations[] = {schema_001, schema_002, schema_003, schema_004,
                                                  schema_005};
enum { FORMAT = sizeof migrations / sizeof *migrations };

struct format {
    int application, version, tables;
};

static bool read_format(sqlite3 *database, struct format *format, struct problem *problem) {
    sqlite3_stmt *query;
    int code = sqlite3_prepare_v2(database,
                                  "SELECT application_id, user_version,"
                                  " (SELECT count(*) FROM sqlite_schema)"
                                  " FROM pragma_application_id, pragma_user_version",
                                  -1, &query, NULL);
    *format = (struct format){0};
    if (code == SQLITE_OK && sql_row(query))
        *format = (struct format){sqlite3_column_int(query, 0), sqlite3_column_int(query, 1),
                                  sqlite3_column_int(query, 2)};
    if (code == SQLITE_OK)
        code = sqlite3_finalize(query);
    if (code != SQLITE_OK)
        return sql_problem(database, code, problem);

    if (format->version > FORMAT)
        return problem_set(problem, 500, NULL,
                           "the database is from a newer release of percwalk (format %d; this one "
                           "reads up to %d); upgrade percwalk, or use another --data folder",
                           format->version, FORMAT);
    bool is_new = format->application == 0 && format->version == 0 && format->tables == 0;
    if (!is_new && (format->application != APPLICATION_ID || format->version < 1))
        return problem_set(problem, 500, NULL,
                           "the database is not percwalk's; use another --data folder");
    return true;
}

bool migrate_inspect(sqlite3 *database, bool *is_current, struct problem *problem) {
    struct format format;
    bool is_ours = read_format(database, &format, problem);
    *is_current = format.version == FORMAT;
    return is_ours;
}

static bool apply_missing(sqlite3 *database, bool may_upgrade, struct problem *problem) {
    /* Read again under the lock: another process may have been quicker. */
    struct format format;
    if (!read_format(database, &format, problem))
        return false;
    if (format.version != 0 && format.version != FORMAT && !may_upgrade)
        return problem_set(problem, 500, NULL,
                           "the database is from an older release; start `percwalk serve` of this "
                           "release on it first");
    for (int i = format.version; i < FORMAT; i++)
        if (!sql_script(database, (const char *)migrations[i], problem))
            return false;

    char stamp[96];
    snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %d",
             APPLICATION_ID, FORMAT);
    return sql_script(database, stamp, problem);
}

bool migrate_apply(struct store *store, bool may_upgrade, struct problem *problem) {
    struct format format;
    if (!read_format(store->database, &format, problem))
        return false;
    if (format.version == FORMAT)
        return true;
    bool done = transaction_begin(store, TRANSACTION_DURABLE, problem);
    transaction_use_reserve(store); /* or a full disk could not be served, to be cleared */
    done = done && apply_missing(store->database, may_upgrade, problem);
    return transaction_end(store, done, problem);
}
