/* Prepared statements, their parameters and their errors; see sql.h. */
#include "store/sql.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>

#include "base/log.h"
#include "store/internal.h"

struct sql_value sql_int(int64_t value) {
    return (struct sql_value){.type = SQLITE_INTEGER, .integer = value};
}

struct sql_value sql_real(double value) {
    return isnan(value) ? sql_null() : (struct sql_value){.type = SQLITE_FLOAT, .real = value};
}

struct sql_value sql_text(const char *text) {
    return text ? (struct sql_value){.type = SQLITE_TEXT, .data = text} : sql_null();
}

struct sql_value sql_blob(const void *data, size_t size) {
    return (struct sql_value){.type = SQLITE_BLOB, .data = data ? data : "", .size = size};
}

struct sql_value sql_null(void) {
    return (struct sql_value){.type = SQLITE_NULL};
}

/* SQLite reports only ENOSPC as a full disk; a quota or a size limit comes as a failed write. */
static bool means_full(sqlite3 *database, int code) {
    int error = sqlite3_system_errno(database);
    if (code == SQLITE_IOERR_WRITE || code == SQLITE_IOERR_SHMSIZE)
        return error != EIO;
    bool from_system = (code & 0xff) == SQLITE_IOERR || (code & 0xff) == SQLITE_CANTOPEN;
    return code == SQLITE_FULL || (from_system && (error == ENOSPC || error == EDQUOT));
}

bool sql_problem(sqlite3 *database, int code, struct problem *problem) {
    if (means_full(database, code))
        return problem_set(problem, 507, NULL,
                           "the server's disk is full, so nothing was stored; delete jobs or "
                           "images, or have its operator make room, and try again");
    const char *message = sqlite3_extended_errcode(database) == code ? sqlite3_errmsg(database)
                                                                     : sqlite3_errstr(code);
    switch (code == SQLITE_IOERR_NOMEM ? SQLITE_NOMEM : code & 0xff) {
    case SQLITE_NOMEM:
        return problem_no_memory(problem);
    case SQLITE_BUSY:
        return problem_set(problem, 503, NULL, "another program holds the database; try again");
    case SQLITE_CONSTRAINT:
        return problem_set(problem, 409, NULL, "this conflicts with what is stored: %s", message);
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
        return problem_set(problem, 500, NULL, "the database is damaged (%s); restore a backup",
                           message);
    default:
        return problem_set(problem, 500, NULL, "the database failed: %s", message);
    }
}

bool sql_script(sqlite3 *database, const char *sql, struct problem *problem) {
    int code = sqlite3_exec(database, sql, NULL, NULL, NULL);
    return code == SQLITE_OK || sql_problem(database, code, problem);
}

bool sql_means_damage(int code) {
    return (code & 0xff) == SQLITE_CORRUPT || code == SQLITE_NOTADB;
}

void sql_note_damage(struct store *store, const struct problem *problem) {
    if (store->damage.status != 0)
        return;
    store->damage = *problem;
    if (store->folder_lock >= 0)
        log_error("%s; until then nothing is stored, and no job runs", problem->detail);
}

/* Reports a failure on the store's own connection, and remembers what it says about the store. */
static void fail(struct store *store, int code, struct problem *problem) {
    sql_problem(store->database, code, problem);
    store->full = store->full || problem->status == 507;
    if (sql_means_damage(code))
        sql_note_damage(store, problem);
}

static sqlite3_stmt *prepare(struct store *store, const char *sql, struct problem *problem) {
    for (int i = 0; i < store->statement_count; i++)
        if (store->statements[i].sql == sql)
            return store->statements[i].prepared;
    if (store->statement_count == STORE_MAX_STATEMENTS) {
        problem_set(problem, 500, NULL, "STORE_MAX_STATEMENTS is too small");
        return NULL;
    }

    sqlite3_stmt *prepared;
    int code =
        sqlite3_prepare_v3(store->database, sql, -1, SQLITE_PREPARE_PERSISTENT, &prepared, NULL);
    if (code != SQLITE_OK) {
        fail(store, code, problem);
        return NULL;
    }
    store->statements[store->statement_count].sql = sql;
    store->statements[store->statement_count++].prepared = prepared;
    return prepared;
}

static int bind_value(sqlite3_stmt *query, int index, const struct sql_value *value) {
    switch (value->type) {
    case SQLITE_INTEGER:
        return sqlite3_bind_int64(query, index, value->integer);
    case SQLITE_FLOAT:
        return sqlite3_bind_double(query, index, value->real);
    case SQLITE_TEXT:
        return sqlite3_bind_text(query, index, value->data, -1, SQLITE_STATIC);
    case SQLITE_BLOB:
        return sqlite3_bind_blob64(query, index, value->data, value->size, SQLITE_STATIC);
    default:
        return sqlite3_bind_null(query, index);
    }
}

sqlite3_stmt *sql_query(struct store *store, struct problem *problem, const char *sql,
                        const struct sql_value *values) {
    sqlite3_stmt *query = prepare(store, sql, problem);
    for (int i = 0; query && values && values[i].type != 0; i++) {
        int code = bind_value(query, i + 1, &values[i]);
        if (code != SQLITE_OK) {
            sql_problem(store->database, code, problem);
            sqlite3_clear_bindings(query);
            return NULL;
        }
    }
    return query;
}

bool sql_row(sqlite3_stmt *query) {
    return query && sqlite3_step(query) == SQLITE_ROW;
}

bool sql_finish(struct store *store, sqlite3_stmt *query, struct problem *problem) {
    if (!query)
        return false;
    int code = sqlite3_reset(query);
    if (code != SQLITE_OK)
        fail(store, code, problem);
    sqlite3_clear_bindings(query);
    return code == SQLITE_OK;
}

const char *sql_column_text(sqlite3_stmt *query, int column) {
    return (const char *)sqlite3_column_text(query, column);
}

double sql_column_real(sqlite3_stmt *query, int column) {
    bool is_null = sqlite3_column_type(query, column) == SQLITE_NULL;
    return is_null ? NAN : sqlite3_column_double(query, column);
}

void sql_column_copy(sqlite3_stmt *query, int column, char *out, size_t capacity) {
    const char *text = sql_column_text(query, column);
    snprintf(out, capacity, "%s", text ? text : "");
}

bool sql_step_once(struct store *store, struct problem *problem, const char *sql,
                   const struct sql_value *values) {
    sqlite3_stmt *statement = sql_query(store, problem, sql, values);
    sql_row(statement);
    return sql_finish(store, statement, problem);
}

int64_t sql_number(struct store *store, const char *sql) {
    struct problem ignored;
    sqlite3_stmt *query = sql_query(store, &ignored, sql, NULL);
    int64_t number = sql_row(query) ? sqlite3_column_int64(query, 0) : 0;
    sql_finish(store, query, &ignored);
    return number;
}

int64_t sql_changes(const struct store *store) {
    return sqlite3_changes(store->database);
}
