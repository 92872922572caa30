/* One job's or one study's document, from its rows; see documents.h. */
#include "store/documents.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "report/study.h"
#include "store/records.h"
#include "store/sql.h"

bool documents_job(struct store *store, int64_t number, const char *waiting_for, struct buffer *out,
                   struct problem *problem) {
    sqlite3_stmt *query = sql_query(
        store, problem,
        "SELECT id, state, owner, study, spec, result, error, stage, walk_time, done, total,"
        " eta_seconds, cpu_seconds, engine_version, engine_stream, created_at, started_at,"
        " finished_at, medium_name FROM jobs LEFT JOIN results ON job = number WHERE number = ?",
        SQL_VALUES(sql_int(number)));
    if (sql_row(query)) {
        const struct report_job job = {
            .id = sql_column_text(query, 0),
            .state = sql_column_text(query, 1),
            .owner = sql_column_text(query, 2),
            .study = sql_column_text(query, 3),
            .spec = sql_column_text(query, 4),
            .result = sql_column_text(query, 5),
            .error = sql_column_text(query, 6),
            .progress = {(uint32_t)sqlite3_column_int(query, 7), sql_column_real(query, 8),
                         (uint64_t)sqlite3_column_int64(query, 9),
                         (uint64_t)sqlite3_column_int64(query, 10)},
            .waiting_for = waiting_for,
            .eta_seconds = sql_column_real(query, 11),
            .cpu_seconds = sql_column_real(query, 12),
            .engine_version = sql_column_text(query, 13),
            .engine_stream = sqlite3_column_int(query, 14),
            .created_ms = sqlite3_column_int64(query, 15),
            .started_ms = sqlite3_column_int64(query, 16),
            .finished_ms = sqlite3_column_int64(query, 17),
            .medium_name = sql_column_text(query, 18),
        };
        if (!report_job_write(out, &job))
            out->failed = true;
    }
    return sql_finish(store, query, problem) && (!out->failed || problem_no_memory(problem));
}

/* A study's jobs, with copies of the texts that a step of the query would take away. */
struct members {
    struct report_job jobs[STUDY_MAX_JOBS];
    size_t count;
    char *texts[7 * STUDY_MAX_JOBS];
    size_t text_count;
    bool failed;
};

static const char *keep_column(struct members *members, sqlite3_stmt *query, int column) {
    const char *text = sql_column_text(query, column);
    char *copy = text ? strdup(text) : NULL;
    members->failed = members->failed || (text && !copy);
    members->texts[members->text_count++] = copy;
    return copy;
}

#define SELECT_MEMBER "SELECT id, state, finished_at, medium_name, engine_version, engine_stream, "

static bool read_members(struct store *store, const char *study, bool in_full,
                         struct members *members, struct problem *problem) {
    const char *sql = in_full ? SELECT_MEMBER "spec, result, error FROM jobs LEFT JOIN results"
                                              " ON job = number WHERE study = ? ORDER BY number"
                              : SELECT_MEMBER "NULL, NULL, NULL FROM jobs"
                                              " WHERE study = ? ORDER BY number";
    sqlite3_stmt *query = sql_query(store, problem, sql, SQL_VALUES(sql_text(study)));
    while (members->count < STUDY_MAX_JOBS && sql_row(query)) {
        struct report_job *job = &members->jobs[members->count++];
        job->id = keep_column(members, query, 0);
        job->state = keep_column(members, query, 1);
        job->finished_ms = sqlite3_column_int64(query, 2);
        job->medium_name = keep_column(members, query, 3);
        job->engine_version = keep_column(members, query, 4);
        job->engine_stream = sqlite3_column_int(query, 5);
        job->spec = keep_column(members, query, 6);
        job->result = keep_column(members, query, 7);
        job->error = keep_column(members, query, 8);
    }
    return sql_finish(store, query, problem) && (!members->failed || problem_no_memory(problem));
}

static json_t *report_on_row(struct store *store, sqlite3_stmt *row, bool in_full,
                             struct problem *problem) {
    struct report_study study = {
        .id = sql_column_text(row, 0),
        .owner = sql_column_text(row, 1),
        .request = sql_column_text(row, 2),
        .created_ms = sqlite3_column_int64(row, 3),
    };
    struct members *members = study.id && study.request ? calloc(1, sizeof *members) : NULL;
    if (!members) {
        problem_no_memory(problem);
        return NULL;
    }
    json_t *document = NULL;
    if (read_members(store, study.id, in_full, members, problem)) {
        study.jobs = members->jobs;
        study.count = members->count;
        document = in_full ? report_study_json(&study) : report_study_summary(&study);
        if (!document)
            problem_no_memory(problem);
    }
    for (size_t i = 0; i < members->text_count; i++)
        free(members->texts[i]);
    free(members);
    return document;
}

static json_t *find_study(struct store *store, sqlite3_stmt *query, const char *id, bool in_full,
                          struct problem *problem) {
    bool found = sql_row(query);
    json_t *document = found ? report_on_row(store, query, in_full, problem) : NULL;
    if (sql_finish(store, query, problem) && (found || records_not_found("study", id, problem)))
        return document;
    json_decref(document);
    return NULL;
}

#define SELECT_STUDY "SELECT id, owner, request, created_at FROM studies "

json_t *documents_study(struct store *store, const char *id, struct problem *problem) {
    sqlite3_stmt *query =
        sql_query(store, problem, SELECT_STUDY "WHERE id = ?", SQL_VALUES(sql_text(id)));
    return find_study(store, query, id, true, problem);
}

bool documents_study_summary(struct store *store, int64_t number, struct buffer *out,
                             struct problem *problem) {
    sqlite3_stmt *query =
        sql_query(store, problem, SELECT_STUDY "WHERE number = ?", SQL_VALUES(sql_int(number)));
    json_t *summary = find_study(store, query, "", false, problem);
    bool written =
        summary && (json_write(out, summary, JSON_LAYOUT_COMPACT) || problem_no_memory(problem));
    json_decref(summary);
    return written;
}
