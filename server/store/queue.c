/* The SQL that reads the queue; see queue.h. The test of the state must be spelled exactly as in
 * the schema's partial indexes. */
#include "store/queue.h"

#include "store/sql.h"

#define IN_QUEUE " WHERE state IN ('queued', 'running') AND executor = ?1 "
#define SELECT_ENTRY "SELECT number, priority, cpu_seconds FROM jobs INDEXED BY "

const char *queue_executor_name(enum spec_executor executor) {
    return executor == SPEC_SLURM ? "slurm" : "local";
}

bool queue_next_owner(struct store *store, enum spec_executor executor, const char *after,
                      char owner[JOB_OWNER_SIZE], bool *found, struct problem *problem) {
    sqlite3_stmt *query =
        sql_query(store, problem,
                  "SELECT owner FROM jobs INDEXED BY queue_by_age" IN_QUEUE
                  "AND owner >= coalesce(?2 || char(1), '') ORDER BY owner LIMIT 1",
                  SQL_VALUES(sql_text(queue_executor_name(executor)), sql_text(after)));
    *found = sql_row(query);
    if (*found)
        sql_column_copy(query, 0, owner, JOB_OWNER_SIZE);
    return sql_finish(store, query, problem);
}

bool queue_peek(struct store *store, enum spec_executor executor, const char *owner,
                enum queue_order order, struct queue_entry *entries, size_t *count,
                struct problem *problem) {
    static const char *const queries[] = {
        [QUEUE_OLDEST] =
            (SELECT_ENTRY "queue_by_age" IN_QUEUE "AND owner = ?2 ORDER BY priority DESC, number"),
        [QUEUE_LEAST_SERVED] = (SELECT_ENTRY "queue_by_service" IN_QUEUE "AND owner = ?2"
                                             " ORDER BY priority DESC, cpu_seconds, number DESC"),
    };
    sqlite3_stmt *query =
        sql_query(store, problem, queries[order],
                  SQL_VALUES(sql_text(queue_executor_name(executor)), sql_text(owner)));
    size_t most = *count;
    for (*count = 0; *count < most && sql_row(query); ++*count)
        entries[*count] =
            (struct queue_entry){sqlite3_column_int64(query, 0), sqlite3_column_int(query, 1),
                                 sqlite3_column_double(query, 2)};
    return sql_finish(store, query, problem);
}

bool queue_next_running(struct store *store, int64_t after, int64_t *number,
                        struct problem *problem) {
    sqlite3_stmt *query = sql_query(store, problem,
                                    "SELECT number FROM jobs INDEXED BY jobs_by_state"
                                    " WHERE state = 'running' AND number > ? ORDER BY number",
                                    SQL_VALUES(sql_int(after)));
    *number = sql_row(query) ? sqlite3_column_int64(query, 0) : 0;
    return sql_finish(store, query, problem);
}
