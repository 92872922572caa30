/* The SQL for the rows of jobs and studies; see records.h. */
#include "store/records.h"

#include <math.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/json.h"
#include "store/queue.h"
#include "store/sql.h"
#include "store/transaction.h"

#define SELECT_RECORD                                                                              \
    "SELECT number, id, owner, study, state, version, started_at, finished_at, stage, walk_time,"  \
    " done, total, eta_seconds, cpu_seconds, last_seq, strikes FROM jobs "

bool records_not_found(const char *kind, const char *id, struct problem *problem) {
    return problem_set(problem, 404, NULL,
                       "there is no %s with the id \"%.64s\"; it may have been deleted", kind, id);
}

static bool find_record(struct store *store, sqlite3_stmt *query, const char *id,
                        struct job_record *record, struct problem *problem) {
    bool found = sql_row(query);
    if (found) {
        *record = (struct job_record){
            .number = sqlite3_column_int64(query, 0),
            .version = sqlite3_column_int64(query, 5),
            .started_ms = sqlite3_column_int64(query, 6),
            .finished_ms = sqlite3_column_int64(query, 7),
            .progress = {(uint32_t)sqlite3_column_int(query, 8), sql_column_real(query, 9),
                         (uint64_t)sqlite3_column_int64(query, 10),
                         (uint64_t)sqlite3_column_int64(query, 11)},
            .eta_seconds = sql_column_real(query, 12),
            .cpu_seconds = sql_column_real(query, 13),
            .last_seq = (uint64_t)sqlite3_column_int64(query, 14),
            .strikes = sqlite3_column_int(query, 15),
        };
        sql_column_copy(query, 1, record->id, sizeof record->id);
        sql_column_copy(query, 2, record->owner, sizeof record->owner);
        sql_column_copy(query, 3, record->study, sizeof record->study);
        job_state_parse(sql_column_text(query, 4), &record->state);
    }
    return sql_finish(store, query, problem) && (found || records_not_found("job", id, problem));
}

bool records_find(struct store *store, const char *id, struct job_record *record,
                  struct problem *problem) {
    sqlite3_stmt *query =
        sql_query(store, problem, SELECT_RECORD "WHERE id = ?", SQL_VALUES(sql_text(id)));
    return find_record(store, query, id, record, problem);
}

bool records_find_number(struct store *store, int64_t number, struct job_record *record,
                         struct problem *problem) {
    sqlite3_stmt *query =
        sql_query(store, problem, SELECT_RECORD "WHERE number = ?", SQL_VALUES(sql_int(number)));
    return find_record(store, query, "", record, problem);
}

static char *spec_text(const struct spec *spec, struct problem *problem) {
    json_t *echo = spec_to_json(spec);
    char *text = json_to_text(echo);
    json_decref(echo);
    if (!text)
        problem_no_memory(problem);
    return text;
}

static struct sql_value text_or_null(const char *text) {
    return sql_text(text[0] ? text : NULL);
}

static struct sql_value time_or_null(int64_t ms) {
    return ms ? sql_int(ms) : sql_null();
}

bool records_add(struct store *store, const char *id, const char *owner, const char *study,
                 const struct spec *spec, struct problem *problem) {
    const pw_plan *plan = &spec->plan;
    bool is_auto = spec_seeks_walk_time(spec);
    char *text = spec_text(spec, problem);
    bool added =
        text &&
        transaction_write(
            store, problem,
            "INSERT INTO jobs (id, owner, study, name, priority, executor, medium, created_at,"
            " stage, walk_time, total, engine_version, engine_stream, spec,"
            " state, version, done, cpu_seconds, last_seq, strikes, medium_name)"
            " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 'queued', 1, 0, 0, 0, 0,"
            " (SELECT name FROM media WHERE id = ?7))",
            SQL_VALUES(sql_text(id), sql_text(owner), sql_text(study), text_or_null(spec->name),
                       sql_int(spec->priority), sql_text(queue_executor_name(spec->executor)),
                       text_or_null(spec->medium), sql_int(clock_now_ms()), sql_int(is_auto),
                       sql_real(is_auto ? NAN : plan->walk_time),
                       sql_int((int64_t)(plan->clusters * plan->sets)), sql_text(pw_version()),
                       sql_int(pw_stream()), sql_text(text)));
    free(text);
    return added;
}

/* The same rule as the study's document follows. */
static bool update_study(struct store *store, const char *id, struct problem *problem) {
    return transaction_write(
        store, problem,
        "UPDATE studies SET version = version + 1, state = (SELECT CASE"
        "  WHEN max(state = 'running') THEN 'running'"
        "  WHEN max(state = 'queued') AND max(finished_at) IS NOT NULL THEN 'running'"
        "  WHEN max(state = 'queued') THEN 'queued'"
        "  WHEN max(state = 'paused') THEN 'paused'"
        "  WHEN max(state = 'failed') THEN 'failed'"
        "  WHEN max(state = 'cancelled') THEN 'cancelled'"
        "  ELSE 'succeeded' END FROM jobs WHERE study = ?1) "
        "WHERE id = ?1",
        SQL_VALUES(sql_text(id)));
}

bool records_update(struct store *store, const struct job_record *record, const char *error,
                    struct problem *problem) {
    const pw_progress *progress = &record->progress;
    return transaction_write(
               store, problem,
               "UPDATE jobs SET state = ?, version = ?, started_at = ?, finished_at = ?,"
               " stage = ?, walk_time = ?, done = ?, total = ?, eta_seconds = ?,"
               " cpu_seconds = ?, last_seq = ?, strikes = ?, error = ? WHERE number = ?",
               SQL_VALUES(sql_text(job_state_name(record->state)), sql_int(record->version),
                          time_or_null(record->started_ms), time_or_null(record->finished_ms),
                          sql_int(progress->stage), sql_real(progress->walk_time),
                          sql_int((int64_t)progress->done), sql_int((int64_t)progress->total),
                          sql_real(record->eta_seconds), sql_real(record->cpu_seconds),
                          sql_int((int64_t)record->last_seq), sql_int(record->strikes),
                          sql_text(error), sql_int(record->number))) &&
           (!record->study[0] || update_study(store, record->study, problem));
}

bool records_read_spec(struct store *store, int64_t number, struct spec *spec,
                       struct problem *problem) {
    sqlite3_stmt *query = sql_query(store, problem, "SELECT spec FROM jobs WHERE number = ?",
                                    SQL_VALUES(sql_int(number)));
    const char *text = sql_row(query) ? sql_column_text(query, 0) : NULL;
    bool parsed =
        text && spec_parse(text, (size_t)sqlite3_column_bytes(query, 0), 0, spec, problem);
    return sql_finish(store, query, problem) &&
           (text ? parsed : records_not_found("job", "", problem));
}

bool records_write_spec(struct store *store, int64_t number, const struct spec *spec,
                        struct problem *problem) {
    char *text = spec_text(spec, problem);
    bool written =
        text && transaction_write(store, problem, "UPDATE jobs SET spec = ? WHERE number = ?",
                                  SQL_VALUES(sql_text(text), sql_int(number)));
    free(text);
    return written;
}

bool records_delete(struct store *store, int64_t number, struct problem *problem) {
    return transaction_delete(store, problem, "DELETE FROM jobs WHERE number = ?",
                              SQL_VALUES(sql_int(number)));
}

bool records_count(struct store *store, uint64_t counts[JOB_STATE_COUNT], struct problem *problem) {
    for (int state = 0; state < JOB_STATE_COUNT; state++)
        counts[state] = 0;
    sqlite3_stmt *query = sql_query(store, problem, "SELECT state, count FROM job_counts", NULL);
    enum job_state state;
    while (sql_row(query))
        if (job_state_parse(sql_column_text(query, 0), &state))
            counts[state] = (uint64_t)sqlite3_column_int64(query, 1);
    return sql_finish(store, query, problem);
}

bool records_count_unended(struct store *store, const char *owner, uint64_t *count,
                           struct problem *problem) {
    sqlite3_stmt *query = sql_query(store, problem,
                                    "SELECT count(*) FROM jobs INDEXED BY jobs_by_owner_state"
                                    " WHERE owner = ? AND state IN ('queued', 'running', 'paused')",
                                    SQL_VALUES(sql_text(owner)));
    *count = sql_row(query) ? (uint64_t)sqlite3_column_int64(query, 0) : 0;
    return sql_finish(store, query, problem);
}

bool records_find_study(struct store *store, const char *id, struct study_record *record,
                        struct problem *problem) {
    sqlite3_stmt *query =
        sql_query(store, problem, "SELECT owner, state, version FROM studies WHERE id = ?",
                  SQL_VALUES(sql_text(id)));
    bool found = sql_row(query);
    if (found) {
        *record = (struct study_record){.version = sqlite3_column_int64(query, 2)};
        sql_column_copy(query, 0, record->owner, sizeof record->owner);
        job_state_parse(sql_column_text(query, 1), &record->state);
    }
    return sql_finish(store, query, problem) && (found || records_not_found("study", id, problem));
}

bool records_add_study(struct store *store, const char *id, const char *owner,
                       const struct study *study, struct problem *problem) {
    char *request = json_to_text(study->echo);
    if (!request)
        return problem_no_memory(problem);
    bool added = transaction_write(
        store, problem,
        "INSERT INTO studies (id, owner, name, created_at, request, state, version)"
        " VALUES (?, ?, ?, ?, ?, 'queued', 1)",
        SQL_VALUES(sql_text(id), sql_text(owner), text_or_null(study->name),
                   sql_int(clock_now_ms()), sql_text(request)));
    free(request);
    return added;
}

bool records_study_jobs(struct store *store, const char *id, int64_t numbers[STUDY_MAX_JOBS],
                        size_t *count, struct problem *problem) {
    sqlite3_stmt *query =
        sql_query(store, problem, "SELECT number FROM jobs WHERE study = ? ORDER BY number",
                  SQL_VALUES(sql_text(id)));
    for (*count = 0; *count < STUDY_MAX_JOBS && sql_row(query); ++*count)
        numbers[*count] = sqlite3_column_int64(query, 0);
    return sql_finish(store, query, problem) &&
           (*count > 0 || records_not_found("study", id, problem));
}

bool records_touch_study(struct store *store, const char *id, struct problem *problem) {
    return update_study(store, id, problem);
}

bool records_delete_study(struct store *store, const char *id, struct problem *problem) {
    return transaction_delete(store, problem, "DELETE FROM studies WHERE id = ?",
                              SQL_VALUES(sql_text(id)));
}
