/* Statements, for the files of server/store alone.
 *
 *     sqlite3_stmt *query = sql_query(store, problem, "SELECT role FROM tokens WHERE name = ?",
 *                                     SQL_VALUES(sql_text(name)));
 *     while (sql_row(query))
 *         use(sql_column_text(query, 0));
 *     return sql_finish(store, query, problem);
 *
 * Statements are prepared once and found again by the address of their text, so that text must be
 * static. Bound text and blobs are not copied. A full disk is reported as 507, a lack of memory or
 * a busy database as 503, a broken constraint as 409, anything else as 500.
 */
#ifndef PERCWALK_STORE_SQL_H
#define PERCWALK_STORE_SQL_H

#include <sqlite3.h>
#include <stdint.h>

#include "store/store.h"

struct sql_value {
    int type; /* SQLITE_INTEGER and so on */
    int64_t integer;
    double real;
    const void *data;
    size_t size;
};

struct sql_value sql_int(int64_t value);
struct sql_value sql_real(double value);     /* NaN is NULL */
struct sql_value sql_text(const char *text); /* NULL is NULL */
struct sql_value sql_blob(const void *data, size_t size);
struct sql_value sql_null(void);

/* A statement's parameters, in order. Pass NULL if it has none. */
#define SQL_VALUES(...) ((const struct sql_value[]){__VA_ARGS__, {0}})

/* Starts a query. On failure it returns NULL, which sql_row and sql_finish take as a failed
 * query, so checking sql_finish is enough. */
sqlite3_stmt *sql_query(struct store *store, struct problem *problem, const char *sql,
                        const struct sql_value *values);

/* Steps to the next row. False at the end, and on failure. */
bool sql_row(sqlite3_stmt *query);

/* Ends a query, at any row. False if it failed, or if reading a column ran out of memory. */
bool sql_finish(struct store *store, sqlite3_stmt *query, struct problem *problem);

/* NULL for NULL, and for no memory (which sql_finish then reports). Good until the next step. */
const char *sql_column_text(sqlite3_stmt *query, int column);

/* NaN for NULL. */
double sql_column_real(sqlite3_stmt *query, int column);

/* Copies a column, cut to fit; "" for NULL. */
void sql_column_copy(sqlite3_stmt *query, int column, char *out, size_t capacity);

/* Runs a statement that gives no rows. To write, use transaction_write, which takes the lock. */
bool sql_step_once(struct store *store, struct problem *problem, const char *sql,
                   const struct sql_value *values);

/* The answer to a query that has one; 0 on failure. */
int64_t sql_number(struct store *store, const char *sql);

/* The rows that the last write changed. */
int64_t sql_changes(const struct store *store);

#endif
