/* The SQL for checkpoints, results, series and executors' notes; see checkpoints.h. */
#include "store/checkpoints.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "store/sql.h"
#include "store/transaction.h"

static bool write_row(struct store *store, int64_t job, const pw_series_row *row,
                      struct problem *problem) {
    return transaction_write(store, problem,
                             "INSERT INTO series (job, seq, set_number, walks, n_pc, n_fc, mean_r2,"
                             " mean_r2_error) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                             SQL_VALUES(sql_int(job), sql_int((int64_t)row->seq), sql_int(row->set),
                                        sql_int((int64_t)row->walks), sql_int((int64_t)row->n_pc),
                                        sql_int((int64_t)row->n_fc), sql_real(row->mean_r2.value),
                                        sql_real(row->mean_r2.error)));
}

static bool write_result(struct store *store, int64_t job, const struct checkpoint *checkpoint,
                         struct problem *problem) {
    return transaction_write(
        store, problem,
        "INSERT INTO results (job, result, times) VALUES (?1, ?2, ?3)"
        " ON CONFLICT DO UPDATE SET result = ?2, times = ?3",
        SQL_VALUES(sql_int(job), sql_text(checkpoint->result), sql_text(checkpoint->times)));
}

bool checkpoints_write(struct store *store, int64_t job, const struct checkpoint *checkpoint,
                       struct problem *problem) {
    for (size_t i = 0; i < checkpoint->row_count; i++)
        if (!write_row(store, job, &checkpoint->rows[i], problem))
            return false;
    return (!checkpoint->result || write_result(store, job, checkpoint, problem)) &&
           transaction_write(store, problem,
                             "INSERT INTO checkpoints (job, ledger) VALUES (?1, ?2)"
                             " ON CONFLICT DO UPDATE SET ledger = ?2",
                             SQL_VALUES(sql_int(job), sql_blob(checkpoint->ledger.data,
                                                               checkpoint->ledger.size))) &&
           transaction_write(
               store, problem,
               "UPDATE jobs SET engine_version = ?, engine_stream = ? WHERE number = ?",
               SQL_VALUES(sql_text(pw_version()), sql_int(pw_stream()), sql_int(job)));
}

pw_job *checkpoints_load_ledger(struct store *store, int64_t job, const pw_plan *plan,
                                struct problem *problem) {
    sqlite3_stmt *query = sql_query(store, problem, "SELECT ledger FROM checkpoints WHERE job = ?",
                                    SQL_VALUES(sql_int(job)));
    pw_job *ledger = NULL;
    pw_status status = PW_DAMAGED;
    bool found = sql_row(query);
    const uint8_t *data = found ? sqlite3_column_blob(query, 0) : NULL;
    if (data)
        status = pw_job_load(plan, data, (size_t)sqlite3_column_bytes(query, 0), &ledger);
    if (!sql_finish(store, query, problem)) {
        pw_job_free(ledger);
        return NULL;
    }
    if (!found)
        status = pw_job_new(plan, &ledger);
    if (status == PW_OK)
        return ledger;
    problem_from_engine(problem, status);
    if (found)
        problem_set(problem, problem->status, NULL, "cannot carry on from the checkpoint: %s",
                    problem->detail);
    return NULL;
}

json_t *checkpoints_read_times(struct store *store, int64_t job, struct problem *problem) {
    sqlite3_stmt *query = sql_query(store, problem, "SELECT times FROM results WHERE job = ?",
                                    SQL_VALUES(sql_int(job)));
    const char *text = sql_row(query) ? sql_column_text(query, 0) : NULL;
    json_t *times = text ? json_read_text(text) : json_array();
    if (sql_finish(store, query, problem) && (times || problem_no_memory(problem)))
        return times;
    json_decref(times);
    return NULL;
}

bool checkpoints_read_series(struct store *store, int64_t job, uint64_t after,
                             bool (*visit)(void *context, const pw_series_row *row), void *context,
                             struct problem *problem) {
    sqlite3_stmt *query = sql_query(
        store, problem,
        "SELECT seq, set_number, walks, n_pc, n_fc, mean_r2, mean_r2_error FROM series"
        " WHERE job = ? AND seq > ? ORDER BY seq",
        SQL_VALUES(sql_int(job), sql_int(after < INT64_MAX ? (int64_t)after : INT64_MAX)));
    while (sql_row(query)) {
        pw_series_row row = {
            .seq = (uint64_t)sqlite3_column_int64(query, 0),
            .set = (uint32_t)sqlite3_column_int(query, 1),
            .walks = (uint64_t)sqlite3_column_int64(query, 2),
            .n_pc = (uint64_t)sqlite3_column_int64(query, 3),
            .n_fc = (uint64_t)sqlite3_column_int64(query, 4),
            .mean_r2 = {sql_column_real(query, 5), sql_column_real(query, 6)},
        };
        if (!visit(context, &row))
            break;
    }
    return sql_finish(store, query, problem);
}

bool checkpoints_discard(struct store *store, int64_t job, struct problem *problem) {
    static const char *const steps[] = {
        ("DELETE FROM series WHERE job = ?1 AND seq <= (SELECT min(seq) + 1000 FROM series"
         " WHERE job = ?1)"),
        "UPDATE checkpoints SET ledger = x'' WHERE job = ? AND ledger != x''",
        "UPDATE results SET result = 'null', times = '[]' WHERE job = ? AND result != 'null'",
    };
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        do {
            if (!transaction_delete(store, problem, steps[i], SQL_VALUES(sql_int(job))))
                return false;
        } while (sql_changes(store) > 0);
    }
    return true;
}

bool checkpoints_write_note(struct store *store, int64_t job, const char *note,
                            struct problem *problem) {
    if (!note)
        return transaction_write(store, problem, "DELETE FROM executor_notes WHERE job = ?",
                                 SQL_VALUES(sql_int(job)));
    return transaction_write(store, problem,
                             "REPLACE INTO executor_notes (job, note) VALUES (?, ?)",
                             SQL_VALUES(sql_int(job), sql_text(note)));
}

bool checkpoints_read_note(struct store *store, int64_t job, char **note, struct problem *problem) {
    sqlite3_stmt *query = sql_query(store, problem, "SELECT note FROM executor_notes WHERE job = ?",
                                    SQL_VALUES(sql_int(job)));
    const char *text = sql_row(query) ? sql_column_text(query, 0) : NULL;
    *note = text ? strdup(text) : NULL;
    if (sql_finish(store, query, problem) && (*note || !text || problem_no_memory(problem)))
        return true;
    free(*note);
    *note = NULL;
    return false;
}
