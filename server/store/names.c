/* The SQL for renaming; see names.h. */
#include "store/names.h"

#include <stdlib.h>

#include "base/json.h"
#include "store/sql.h"
#include "store/transaction.h"

static json_t *read_echo(struct store *store, const char *sql, struct sql_value key,
                         struct problem *problem) {
    sqlite3_stmt *query = sql_query(store, problem, sql, SQL_VALUES(key));
    json_t *echo = sql_row(query) ? json_read_text(sql_column_text(query, 0)) : NULL;
    if (sql_finish(store, query, problem) && (echo || problem_no_memory(problem)))
        return echo;
    json_decref(echo);
    return NULL;
}

json_t *names_read_job(struct store *store, int64_t number, struct problem *problem) {
    return read_echo(store, "SELECT spec FROM jobs WHERE number = ?", sql_int(number), problem);
}

json_t *names_read_study(struct store *store, const char *id, struct problem *problem) {
    return read_echo(store, "SELECT request FROM studies WHERE id = ?", sql_text(id), problem);
}

static bool write_echo(struct store *store, const char *sql, struct sql_value key,
                       const json_t *echo, struct problem *problem) {
    char *text = json_to_text(echo);
    if (!text)
        return problem_no_memory(problem);
    const char *name = json_string_value(json_object_get(echo, "name"));
    bool written =
        transaction_write(store, problem, sql, SQL_VALUES(sql_text(name), sql_text(text), key));
    free(text);
    return written;
}

bool names_write_job(struct store *store, int64_t number, const json_t *echo,
                     struct problem *problem) {
    return write_echo(store,
                      "UPDATE jobs SET name = ?, spec = ?, version = version + 1 WHERE number = ?",
                      sql_int(number), echo, problem);
}

bool names_write_study(struct store *store, const char *id, const json_t *echo,
                       struct problem *problem) {
    return write_echo(
        store, "UPDATE studies SET name = ?, request = ?, version = version + 1 WHERE id = ?",
        sql_text(id), echo, problem);
}
