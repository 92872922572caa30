/* The SQL for usage; see usage.h, and the triggers in the schema. */
#include "store/usage.h"

#include "base/buffer.h"
#include "store/sql.h"
#include "store/transaction.h"

bool usage_read(struct store *store, const char *owner, struct usage_list *list,
                struct problem *problem) {
    sqlite3_stmt *query =
        sql_query(store, problem,
                  "SELECT owner, jobs, cpu_ms, database_bytes, media_bytes, field_bytes FROM usage"
                  " WHERE ?1 IS NULL OR owner = ?1 ORDER BY owner",
                  SQL_VALUES(sql_text(owner)));
    struct buffer rows = {0};
    while (sql_row(query)) {
        struct usage usage = {.jobs = sqlite3_column_int64(query, 1),
                              .cpu_seconds = sqlite3_column_double(query, 2) / 1000,
                              .database_bytes = sqlite3_column_int64(query, 3),
                              .media_bytes = sqlite3_column_int64(query, 4),
                              .field_bytes = sqlite3_column_int64(query, 5)};
        sql_column_copy(query, 0, usage.owner, sizeof usage.owner);
        buffer_append(&rows, &usage, sizeof usage);
    }
    if (!sql_finish(store, query, problem) || (rows.failed && !problem_no_memory(problem))) {
        buffer_free(&rows);
        return false;
    }
    *list = (struct usage_list){(void *)rows.data, rows.size / sizeof(struct usage)};
    return true;
}

bool usage_note_fields(struct store *store, int64_t job, uint64_t bytes, struct problem *problem) {
    return transaction_write(store, problem, "UPDATE jobs SET field_bytes = ? WHERE number = ?",
                             SQL_VALUES(sql_int((int64_t)bytes), sql_int(job)));
}
