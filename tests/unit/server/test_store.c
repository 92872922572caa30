/* The store's promises: all or nothing, and a cost that does not grow with what it holds. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <string.h>

#include "base/json.h"
#include "scratch.h"
#include "store/documents.h"
#include "store/internal.h"
#include "store/queue.h"
#include "store/records.h"

static struct problem problem;

static struct store *open_store(void **state) {
    struct store *store = store_open(*state, STORE_DAEMON, &problem);
    assert_non_null(store);
    return store;
}

static bool add_job(struct store *store, const char *id) {
    static const char text[] = "{\"dimension\": 2, \"walk_time\": 10, \"clusters\": 1}";
    struct spec spec;
    assert_true(spec_parse(text, strlen(text), 0, &spec, &problem));
    return records_add(store, id, "ada", NULL, &spec, &problem);
}

/* Copies of the first job, spread over 3 owners, 5 names and all the states but "failed". */
static void multiply(struct store *store, int from, int to) {
    char *sql = sqlite3_mprintf(
        "WITH RECURSIVE n(i) AS (VALUES (%d) UNION ALL SELECT i + 1 FROM n WHERE i < %d)"
        " INSERT INTO jobs (id, owner, name, state, version, priority, executor, created_at, stage,"
        "  done, total, cpu_seconds, last_seq, engine_version, engine_stream, strikes, spec)"
        " SELECT 'job' || i, 'owner' || (i %% 3), 'name' || (i %% 5), CASE i %% 7"
        "  WHEN 0 THEN 'queued' WHEN 1 THEN 'running' WHEN 2 THEN 'paused' WHEN 3 THEN 'cancelled'"
        "  ELSE 'succeeded' END, 1, 0, 'local', 1, 0, 0, 1, 0, 0, '1', 1, 0, spec"
        " FROM n, jobs WHERE number = 1",
        from, to);
    assert_true(sql_script(store->database, sql, &problem));
    sqlite3_free(sql);
}

static int count_step(void *steps) {
    ++*(long *)steps;
    return 0;
}

#define STATES(a, b) (1u << JOB_##a | 1u << JOB_##b)

static const struct listing listings[] = {
    {.limit = 3},
    {.limit = 3, .after = "200"},
    {.limit = 3, .states = STATES(QUEUED, RUNNING)},
    {.limit = 3, .states = STATES(FAILED, FAILED)},
    {.limit = 3, .owner = "owner1"},
    {.limit = 3, .owner = "ada"},
    {.limit = 3, .owner = "owner1", .states = STATES(FAILED, PAUSED)},
    {.limit = 3, .name = "name2"},
    {.limit = 3, .name = "no such name"},
    {.limit = 3, .name = "name2", .states = STATES(FAILED, FAILED)},
    {.limit = 3, .name = "name2", .owner = "owner1", .states = STATES(QUEUED, SUCCEEDED)},
    {.limit = 3, .study = "no such study"},
};
enum { LISTING_COUNT = sizeof listings / sizeof *listings };

/* SQLite's count of instructions for each listing, and last for a round of admission. */
static void measure(struct store *store, long steps[LISTING_COUNT + 1]) {
    for (int i = 0; i < LISTING_COUNT; i++) {
        struct buffer page = {0};
        sqlite3_progress_handler(store->database, 1, count_step, &steps[i]);
        assert_true(documents_job_page(store, &listings[i], NULL, &page, &problem));
        buffer_free(&page);
    }
    sqlite3_progress_handler(store->database, 1, count_step, &steps[LISTING_COUNT]);
    char owner[JOB_OWNER_SIZE];
    bool found;
    assert_true(queue_next_owner(store, SPEC_LOCAL, "owner0", owner, &found, &problem) && found);
    assert_string_equal(owner, "owner1");
    struct queue_entry entries[8];
    size_t count = 8;
    assert_true(queue_peek(store, SPEC_LOCAL, owner, QUEUE_OLDEST, entries, &count, &problem));
    assert_true(count == 8 && entries[0].number < entries[1].number);
    assert_true(
        queue_peek(store, SPEC_LOCAL, owner, QUEUE_LEAST_SERVED, entries, &count, &problem));
    assert_true(count == 8 && entries[0].number > entries[1].number);
    sqlite3_progress_handler(store->database, 0, NULL, NULL);
}

static void a_page_costs_the_same_however_many_jobs_there_are(void **state) {
    struct store *store = open_store(state);
    long few[LISTING_COUNT + 1] = {0};
    long many[LISTING_COUNT + 1] = {0};
    assert_true(add_job(store, "first"));
    multiply(store, 1, 420);
    measure(store, few);
    multiply(store, 421, 10500);
    measure(store, many);
    for (int i = 0; i <= LISTING_COUNT; i++)
        assert_in_range(many[i], 1, few[i] + few[i] / 4);
    store_close(store);
}

static void pages_give_each_match_once_newest_first(void **state) {
    struct store *store = open_store(state);
    assert_true(add_job(store, "first"));
    multiply(store, 1, 100);
    char cursor[32];
    struct listing listing = {.limit = 2, .owner = "owner1", .states = STATES(QUEUED, PAUSED)};
    int expected = 101;
    int found = 0;
    do {
        struct buffer text = {0};
        assert_true(documents_job_page(store, &listing, NULL, &text, &problem));
        json_t *page = json_read_text(text.data);
        for (size_t i = 0; i < json_array_size(json_object_get(page, "jobs")); i++, found++) {
            do
                expected--;
            while (expected % 3 != 1 || (expected % 7 != 0 && expected % 7 != 2));
            char id[32];
            snprintf(id, sizeof id, "job%d", expected);
            json_t *job = json_array_get(json_object_get(page, "jobs"), i);
            assert_string_equal(json_string_value(json_object_get(job, "id")), id);
        }
        const char *next = json_string_value(json_object_get(page, "next"));
        snprintf(cursor, sizeof cursor, "%s", next ? next : "");
        listing.after = cursor;
        json_decref(page);
        buffer_free(&text);
    } while (cursor[0]);
    assert_int_equal(found, 10); /* 7 and 16, and each 21 more, up to 100 */
    store_close(store);
}

static void a_transaction_that_meets_a_full_disk_leaves_nothing(void **state) {
    struct store *store = open_store(state);
    assert_true(sql_script(store->database, "PRAGMA max_page_count = 1", &problem));
    bool added = transaction_begin(store, TRANSACTION_DURABLE, &problem);
    int count = 0;
    for (; added && count < 1000; count++) {
        char id[32];
        snprintf(id, sizeof id, "job%d", count);
        added = add_job(store, id);
    }
    assert_false(transaction_end(store, added, &problem));
    assert_true(count > 1 && problem.status == 507 && store_is_full(store));

    struct job_record record;
    assert_false(records_find(store, "job0", &record, &problem));
    assert_int_equal(problem.status, 404);
    assert_true(sql_script(store->database, "PRAGMA max_page_count = 1000", &problem));
    assert_true(add_job(store, "job0") && !store_is_full(store));
    store_close(store);
}

static void an_ended_job_can_only_be_queued_again(void **state) {
    (void)state;
    for (enum job_state from = JOB_SUCCEEDED; from < JOB_STATE_COUNT; from++)
        for (enum job_state to = JOB_QUEUED; to < JOB_STATE_COUNT; to++)
            assert_int_equal(job_state_may_become(from, to), to == JOB_QUEUED);
    assert_false(job_state_may_become(JOB_PAUSED, JOB_RUNNING));
    assert_false(job_state_may_become(JOB_PAUSED, JOB_SUCCEEDED));
}

#define IN_SCRATCH(test) cmocka_unit_test_setup_teardown(test, scratch_make, scratch_remove)

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(a_page_costs_the_same_however_many_jobs_there_are),
        IN_SCRATCH(pages_give_each_match_once_newest_first),
        IN_SCRATCH(a_transaction_that_meets_a_full_disk_leaves_nothing),
        cmocka_unit_test(an_ended_job_can_only_be_queued_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
