/* The SQL of tokens. Nothing is cached, so a change that `percwalk token` makes beside a running
 * daemon holds from that daemon's next request on. */
#include "store/tokens.h"

#include "store/sql.h"
#include "store/transaction.h"

bool store_tokens_add(struct store *store, const struct store_token *token,
                      const uint8_t hash[STORE_TOKEN_HASH_SIZE], struct problem *problem) {
    if (transaction_write(
            store, problem, "INSERT INTO tokens (name, role, hash, created_at) VALUES (?, ?, ?, ?)",
            SQL_VALUES(sql_text(token->name), sql_text(token->role),
                       sql_blob(hash, STORE_TOKEN_HASH_SIZE), sql_int(token->created_at))))
        return true;
    if (problem->status == 409)
        problem_set(problem, 409, "name",
                    "\"%s\" has a token already; to replace it, remove it first", token->name);
    return false;
}

bool store_tokens_remove(struct store *store, const char *name, struct problem *problem) {
    if (!transaction_delete(store, problem, "DELETE FROM tokens WHERE name = ?",
                            SQL_VALUES(sql_text(name))))
        return false;
    return sql_changes(store) > 0 || problem_set(problem, 404, "name", "\"%s\" has no token in %s",
                                                 name, store_folder(store));
}

static bool visit_rows(struct store *store, sqlite3_stmt *query, store_token_visitor *visit,
                       void *context, struct problem *problem) {
    while (sql_row(query)) {
        struct store_token token = {sql_column_text(query, 0), sql_column_text(query, 1),
                                    sqlite3_column_int64(query, 2)};
        if (!token.name || !token.role)
            break;
        visit(context, &token);
    }
    return sql_finish(store, query, problem);
}

bool store_tokens_find(struct store *store, const uint8_t hash[STORE_TOKEN_HASH_SIZE],
                       store_token_visitor *visit, void *context, struct problem *problem) {
    sqlite3_stmt *query =
        sql_query(store, problem, "SELECT name, role, created_at FROM tokens WHERE hash = ?",
                  SQL_VALUES(sql_blob(hash, STORE_TOKEN_HASH_SIZE)));
    return visit_rows(store, query, visit, context, problem);
}

bool store_tokens_list(struct store *store, store_token_visitor *visit, void *context,
                       struct problem *problem) {
    sqlite3_stmt *query =
        sql_query(store, problem, "SELECT name, role, created_at FROM tokens ORDER BY name", NULL);
    return visit_rows(store, query, visit, context, problem);
}

bool store_tokens_exist(struct store *store, bool *exist, struct problem *problem) {
    sqlite3_stmt *query = sql_query(store, problem, "SELECT 1 FROM tokens LIMIT 1", NULL);
    *exist = sql_row(query);
    return sql_finish(store, query, problem);
}
