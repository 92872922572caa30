/* A page of the list of jobs or of studies, as in documents.h; and records.h's pass over those that
 * have ended.
 *
 * Each mix of filters has a query that names its index, so that a page never depends on the
 * planner's guesses. A cursor is the number of the last row on the page before. No index serves a
 * search or a date: those read rows until the page is full.
 */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#include "store/documents.h"
#include "store/records.h"
#include "store/search.h"
#include "store/sql.h"
#include "store/state.h"

/* The parameters: 1 the cursor, 2 the owner, 3 the name, 4 the study, 5 to 10 the states,
 * 11 the limit, 12 the search and 13 the date. SQLite would prepare a statement anew for each bare
 * parameter after GLOB, hence the cast. */
#define OWNER_IS " AND owner = ?2"
#define OWNER_MAY_BE " AND (?2 IS NULL OR owner = ?2)"
#define NAME_IS " AND name = ?3"
#define STATE_IS " AND state IN (?5, ?6, ?7, ?8, ?9, ?10)"
#define NAME_MAY_MATCH " AND (?12 IS NULL OR name GLOB CAST(?12 AS TEXT))"
#define JOB_END "finished_at"
#define STUDY_END                                                                                  \
    "iif(state IN ('queued', 'running', 'paused'), NULL,"                                          \
    " (SELECT max(finished_at) FROM jobs WHERE study = studies.id))"
#define PAGE(table, end, index, tests)                                                             \
    ("SELECT number FROM " table " " index " WHERE number < ?1" tests NAME_MAY_MATCH               \
     " AND (?13 IS NULL OR " end " < ?13) ORDER BY number DESC LIMIT ?11")
#define PAGE_BY(table, end, index, tests) PAGE(table, end, "INDEXED BY " table "_by_" index, tests)

enum lead { LEAD_NOTHING, LEAD_OWNER, LEAD_NAME, LEAD_COUNT };

struct list {
    const char *key;
    const char *by_study;
    const char *queries[LEAD_COUNT][2]; /* without and with a filter on the state */
};

#define QUERIES(table, end)                                                                        \
    {                                                                                              \
        [LEAD_NOTHING] = {PAGE(table, end, "NOT INDEXED", ""),                                     \
                          PAGE_BY(table, end, "state", STATE_IS)},                                 \
        [LEAD_OWNER] = {PAGE_BY(table, end, "owner", OWNER_IS),                                    \
                        PAGE_BY(table, end, "owner_state", OWNER_IS STATE_IS)},                    \
        [LEAD_NAME] = {PAGE_BY(table, end, "name", NAME_IS OWNER_MAY_BE),                          \
                       PAGE_BY(table, end, "name_state", NAME_IS STATE_IS OWNER_MAY_BE)},          \
    }

static const struct list job_list = {
    "jobs",
    PAGE_BY("jobs", JOB_END, "study",
            " AND study = ?4 AND (?3 IS NULL OR name = ?3)" OWNER_MAY_BE STATE_IS),
    QUERIES("jobs", JOB_END)};
static const struct list study_list = {"studies", NULL, QUERIES("studies", STUDY_END)};

static bool read_cursor(const char *text, int64_t *cursor, struct problem *problem) {
    *cursor = INT64_MAX;
    if (!text)
        return true;
    char *end;
    errno = 0;
    *cursor = strtoll(text, &end, 10);
    return (text[0] >= '0' && text[0] <= '9' && !*end && !errno) ||
           problem_set(problem, 422, "after", "after must be the \"next\" of the page before");
}

static const char *choose_query(const struct list *list, const struct listing *listing) {
    if (listing->study && list->by_study)
        return list->by_study;
    enum lead lead = listing->name ? LEAD_NAME : listing->owner ? LEAD_OWNER : LEAD_NOTHING;
    return list->queries[lead][listing->states != 0];
}

static struct sql_value state_if_wanted(const struct listing *listing, enum job_state state) {
    bool wanted = listing->states == 0 || listing->states & (1u << state);
    return sql_text(wanted ? job_state_name(state) : NULL);
}

static bool write_item(struct store *store, const struct list *list, int64_t number,
                       const struct job_waits *waits, struct buffer *out, struct problem *problem) {
    if (list == &study_list)
        return documents_study_summary(store, number, out, problem);
    const char *waiting_for = waits ? waits->find(waits->context, number) : NULL;
    return documents_job(store, number, waiting_for, out, problem);
}

static bool write_page(struct store *store, const struct list *list, const struct listing *listing,
                       const struct job_waits *waits, struct buffer *out, struct problem *problem) {
    int64_t cursor;
    if (!read_cursor(listing->after, &cursor, problem))
        return false;
    char *pattern = listing->search ? search_pattern(listing->search) : NULL;
    if (listing->search && !pattern)
        return problem_no_memory(problem);
    /* One row more than the page holds tells whether there is a next page. */
    sqlite3_stmt *query = sql_query(
        store, problem, choose_query(list, listing),
        SQL_VALUES(sql_int(cursor), sql_text(listing->owner), sql_text(listing->name),
                   sql_text(listing->study), state_if_wanted(listing, JOB_QUEUED),
                   state_if_wanted(listing, JOB_RUNNING), state_if_wanted(listing, JOB_PAUSED),
                   state_if_wanted(listing, JOB_SUCCEEDED), state_if_wanted(listing, JOB_FAILED),
                   state_if_wanted(listing, JOB_CANCELLED), sql_int((int64_t)listing->limit + 1),
                   sql_text(pattern),
                   listing->ended_before ? sql_int(listing->ended_before) : sql_null()));

    buffer_printf(out, "{\"%s\":[", list->key);
    bool written = true;
    bool more = sql_row(query);
    for (int count = 0; written && more && count < listing->limit; count++) {
        if (count > 0)
            buffer_append_char(out, ',');
        cursor = sqlite3_column_int64(query, 0);
        written = write_item(store, list, cursor, waits, out, problem);
        more = sql_row(query);
    }
    if (more)
        buffer_printf(out, "],\"next\":\"%" PRId64 "\"}", cursor);
    else
        buffer_append_text(out, "],\"next\":null}");
    written = sql_finish(store, query, problem) && written;
    free(pattern);
    return written && (!out->failed || problem_no_memory(problem));
}

bool documents_job_page(struct store *store, const struct listing *listing,
                        const struct job_waits *waits, struct buffer *out,
                        struct problem *problem) {
    return write_page(store, &job_list, listing, waits, out, problem);
}

bool documents_study_page(struct store *store, const struct listing *listing, struct buffer *out,
                          struct problem *problem) {
    return write_page(store, &study_list, listing, NULL, out, problem);
}

#define NEXT_ENDED(table, end, tests)                                                              \
    "SELECT number, id FROM " table " NOT INDEXED WHERE number < ?1" OWNER_MAY_BE tests            \
    " AND " end " < ?3 ORDER BY number DESC LIMIT 1"

static bool next_ended(struct store *store, const char *sql, struct ended_cursor *cursor,
                       struct problem *problem) {
    sqlite3_stmt *query = sql_query(store, problem, sql,
                                    SQL_VALUES(sql_int(cursor->number ? cursor->number : INT64_MAX),
                                               sql_text(cursor->owner), sql_int(cursor->before)));
    cursor->id[0] = '\0';
    if (sql_row(query)) {
        cursor->number = sqlite3_column_int64(query, 0);
        sql_column_copy(query, 1, cursor->id, sizeof cursor->id);
    }
    return sql_finish(store, query, problem);
}

bool records_next_ended(struct store *store, struct ended_cursor *cursor, struct problem *problem) {
    return next_ended(store, NEXT_ENDED("jobs", JOB_END, " AND study IS NULL"), cursor, problem);
}

bool records_next_ended_study(struct store *store, struct ended_cursor *cursor,
                              struct problem *problem) {
    return next_ended(store, NEXT_ENDED("studies", STUDY_END, ""), cursor, problem);
}
