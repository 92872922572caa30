/* A page of the list of jobs or of studies; see documents.h.
 *
 * Each mix of filters has a query that names its index, so that a page never depends on the
 * planner's guesses. A cursor is the number of the last row on the page before.
 */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#include "store/documents.h"
#include "store/sql.h"
#include "store/state.h"

/* The parameters: 1 the cursor, 2 the owner, 3 the name, 4 the study, 5 to 10 the states. */
#define OWNER_IS " AND owner = ?2"
#define OWNER_MAY_BE " AND (?2 IS NULL OR owner = ?2)"
#define NAME_IS " AND name = ?3"
#define STATE_IS " AND state IN (?5, ?6, ?7, ?8, ?9, ?10)"
#define PAGE(table, index, tests)                                                                  \
    ("SELECT number FROM " table " " index " WHERE number < ?1" tests                              \
     " ORDER BY number DESC LIMIT ?11")
#define PAGE_BY(table, index, tests) PAGE(table, "INDEXED BY " table "_by_" index, tests)

enum lead { LEAD_NOTHING, LEAD_OWNER, LEAD_NAME, LEAD_COUNT };

struct list {
    const char *key;
    const char *by_study;
    const char *queries[LEAD_COUNT][2]; /* without and with a filter on the state */
};

#define QUERIES(table)                                                                             \
    {                                                                                              \
        [LEAD_NOTHING] = {PAGE(table, "NOT INDEXED", ""), PAGE_BY(table, "state", STATE_IS)},      \
        [LEAD_OWNER] = {PAGE_BY(table, "owner", OWNER_IS),                                         \
                        PAGE_BY(table, "owner_state", OWNER_IS STATE_IS)},                         \
        [LEAD_NAME] = {PAGE_BY(table, "name", NAME_IS OWNER_MAY_BE),                               \
                       PAGE_BY(table, "name_state", NAME_IS STATE_IS OWNER_MAY_BE)},               \
    }

static const struct list job_list = {
    "jobs",
    PAGE_BY("jobs", "study", " AND study = ?4 AND (?3 IS NULL OR name = ?3)" OWNER_MAY_BE STATE_IS),
    QUERIES("jobs")};
static const struct list study_list = {"studies", NULL, QUERIES("studies")};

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
    /* One row more than the page holds tells whether there is a next page. */
    sqlite3_stmt *query = sql_query(
        store, problem, choose_query(list, listing),
        SQL_VALUES(sql_int(cursor), sql_text(listing->owner), sql_text(listing->name),
                   sql_text(listing->study), state_if_wanted(listing, JOB_QUEUED),
                   state_if_wanted(listing, JOB_RUNNING), state_if_wanted(listing, JOB_PAUSED),
                   state_if_wanted(listing, JOB_SUCCEEDED), state_if_wanted(listing, JOB_FAILED),
                   state_if_wanted(listing, JOB_CANCELLED), sql_int((int64_t)listing->limit + 1)));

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
    return sql_finish(store, query, problem) && written &&
           (!out->failed || problem_no_memory(problem));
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
