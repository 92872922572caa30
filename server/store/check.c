/* Reads a whole database to find damage, at once or beside the daemon's work; see internal.h. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

#include "base/clock.h"
#include "base/log.h"
#include "store/internal.h"
#include "store/sql.h"

struct check {
    sqlite3 *database;
    uv_thread_t thread;
    double started_at;
    atomic_bool ended;

    /* The thread's until it has ended. */
    bool sound;
    struct problem problem;
};

bool check_pages(sqlite3 *database, struct problem *problem) {
    sqlite3_stmt *query;
    char verdict[200] = "";
    int code = sqlite3_prepare_v2(database, "PRAGMA quick_check(1)", -1, &query, NULL);
    if (code == SQLITE_OK && sql_row(query))
        sql_column_copy(query, 0, verdict, sizeof verdict);
    if (code == SQLITE_OK)
        code = sqlite3_finalize(query);
    if (code != SQLITE_OK)
        return sql_problem(database, code, problem);

    const char *last_line = strrchr(verdict, '\n');
    return !strcmp(verdict, "ok") ||
           problem_set(problem, 500, NULL, "the database is damaged (%s); restore a backup",
                       last_line ? last_line + 1 : verdict);
}

static void read_all(void *argument) {
    struct check *check = argument;
    pthread_setname_np(pthread_self(), "check");
    /* A page for which there was no memory is reported as damaged, so it takes two to agree. */
    for (int tries = 0; tries < 2 && !check->sound; tries++)
        check->sound = check_pages(check->database, &check->problem);
    atomic_store(&check->ended, true);
}

bool check_start(struct store *store, struct problem *problem) {
    struct check *check = calloc(1, sizeof *check);
    if (!check)
        return problem_no_memory(problem);
    check->started_at = clock_seconds();
    int code = sqlite3_open_v2(sqlite3_db_filename(store->database, "main"), &check->database,
                               SQLITE_OPEN_READONLY | SQLITE_OPEN_EXRESCODE, NULL);
    if (code != SQLITE_OK) {
        sql_problem(check->database, code, problem);
        goto close_database;
    }
    sqlite3_busy_timeout(check->database, STORE_BUSY_TIMEOUT_MS);
    code = uv_thread_create(&check->thread, read_all, check);
    if (code != 0) {
        problem_from_errno(problem, -code, "cannot start a thread");
        goto close_database;
    }
    store->check = check;
    return true;

close_database:
    sqlite3_close(check->database);
    free(check);
    return false;
}

bool check_has_ended(const struct store *store) {
    return atomic_load(&store->check->ended);
}

/* One that was short of memory, room or descriptors says nothing about the database. */
static void take_verdict(struct store *store, const struct check *check) {
    int code = sqlite3_extended_errcode(check->database);
    store->checked = code == SQLITE_OK || code == SQLITE_IOERR_READ || sql_means_damage(code);
    if (check->sound)
        log_info("the database is sound; reading it took %.1f s",
                 clock_seconds() - check->started_at);
    else if (store->checked)
        sql_note_damage(store, &check->problem);
    else
        log_warning("cannot check the database yet: %s", check->problem.detail);
}

void check_finish(struct store *store) {
    struct check *check = store->check;
    if (!check)
        return;
    bool got_through = check_has_ended(store);
    while (!check_has_ended(store)) { /* an interrupt between two statements is lost */
        sqlite3_interrupt(check->database);
        sqlite3_sleep(1);
    }
    uv_thread_join(&check->thread);
    if (got_through)
        take_verdict(store, check);
    sqlite3_close(check->database);
    free(check);
    store->check = NULL;
}
