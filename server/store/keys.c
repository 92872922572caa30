/* The SQL for idempotency keys; see keys.h. */
#include "store/keys.h"

#include "store/sql.h"
#include "store/transaction.h"

bool keys_find(struct store *store, const struct request_key *key, char id[RANDOM_ID_SIZE],
               struct problem *problem) {
    sqlite3_stmt *query =
        sql_query(store, problem,
                  "SELECT coalesce(job, study), fingerprint = ? AND (study IS NOT NULL) = ?"
                  " FROM idempotency_keys WHERE owner = ? AND key = ?",
                  SQL_VALUES(sql_text(key->fingerprint), sql_int(key->for_study),
                             sql_text(key->owner), sql_text(key->key)));
    id[0] = '\0';
    bool matches = true;
    if (sql_row(query)) {
        sql_column_copy(query, 0, id, RANDOM_ID_SIZE);
        matches = sqlite3_column_int(query, 1);
    }
    return sql_finish(store, query, problem) &&
           (matches || problem_set(problem, 422, "Idempotency-Key",
                                   "this Idempotency-Key was used for another request, which made "
                                   "%s; send a new key with a new request",
                                   id));
}

bool keys_add(struct store *store, const struct request_key *key, const char *id,
              struct problem *problem) {
    return transaction_write(
        store, problem,
        "INSERT INTO idempotency_keys (owner, key, fingerprint, job, study)"
        " VALUES (?, ?, ?, ?, ?)",
        SQL_VALUES(sql_text(key->owner), sql_text(key->key), sql_text(key->fingerprint),
                   sql_text(key->for_study ? NULL : id), sql_text(key->for_study ? id : NULL)));
}
