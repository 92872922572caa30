/* The thread pool adds up to the same bytes as one walker does, however it cuts and drops work. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>
#include <uv.h>

#include "pool/batch.h"
#include "pool/pool.h"

static pw_plan small_plan(void) {
    pw_plan plan = pw_plan_default();
    plan.model.dimension = 2;
    plan.walk_time = 200;
    plan.clusters = 1500;
    plan.sets = 2;
    plan.seed = 11;
    return plan;
}

static pw_job *new_ledger(const pw_plan *plan) {
    pw_job *ledger;
    assert_int_equal(pw_job_new(plan, &ledger), PW_OK);
    return ledger;
}

/* Frees the ledger. */
static pw_bytes final_bytes(pw_job *ledger) {
    pw_series_row rows[64];
    pw_bytes bytes;
    assert_true(pw_job_done(ledger));
    while (pw_job_take_rows(ledger, rows, 64) > 0)
        continue;
    assert_int_equal(pw_job_save(ledger, &bytes), PW_OK);
    pw_job_free(ledger);
    return bytes;
}

/* Compares with the loop that opens percwalk.h, and frees the ledger. */
static void assert_as_one_walker(const pw_plan *plan, pw_job *pooled) {
    pw_job *ledger = new_ledger(plan);
    pw_worker_options options = pw_worker_options_default();
    pw_worker *walker;
    assert_int_equal(pw_worker_new(plan, &options, &walker), PW_OK);
    while (!pw_job_done(ledger)) {
        pw_chunk chunk;
        while (pw_worker_appetite(walker) > 0 && pw_job_next(ledger, 1000, &chunk))
            assert_int_equal(pw_worker_feed(walker, chunk), PW_OK);
        assert_int_equal(pw_worker_run(walker, 1000000), PW_OK);
        for (pw_part *part; (part = pw_worker_take(walker));)
            assert_int_equal(pw_job_accept(ledger, part), PW_OK);
    }
    pw_worker_free(walker);

    pw_bytes expected = final_bytes(ledger);
    pw_bytes actual = final_bytes(pooled);
    assert_int_equal(actual.size, expected.size);
    assert_memory_equal(actual.data, expected.data, expected.size);
    free(actual.data);
    free(expected.data);
}

struct collector {
    pw_job *ledger;
    uint64_t next;
};

static pw_status collect(void *context, pw_part *part) {
    struct collector *collector = context;
    pw_chunk chunk = pw_part_chunk(part);
    assert_int_equal(chunk.first, collector->next);
    collector->next += chunk.count;
    return pw_job_accept(collector->ledger, part);
}

static void ranges_come_in_order_and_make_up_the_job(void **state) {
    (void)state;
    pw_plan plan = small_plan();
    plan.target_error = 1e-5; /* never met, but its decisions cut the range */
    struct collector collector = {new_ledger(&plan), 0};
    const struct batch_options options = {.threads = 3};
    const uint64_t cuts[] = {0, 1, 1, 1234, 3000};
    for (size_t i = 0; i + 1 < sizeof cuts / sizeof *cuts; i++) {
        pw_chunk range = {0, plan.walk_time, cuts[i], cuts[i + 1] - cuts[i]};
        assert_int_equal(batch_run_range(&plan, range, &options, collect, &collector), PW_OK);
        assert_int_equal(collector.next, cuts[i + 1]);
    }
    assert_as_one_walker(&plan, collector.ledger);
}

static pw_status refuse(void *calls, pw_part *part) {
    ++*(int *)calls;
    pw_part_free(part);
    return PW_DAMAGED;
}

static void a_failing_sink_ends_an_endless_range(void **state) {
    (void)state;
    pw_plan plan = small_plan();
    plan.clusters = PW_MAX_CLUSTERS;
    int calls = 0;
    assert_int_equal(batch_run_range(&plan, (pw_chunk){0, plan.walk_time, 0, plan.clusters},
                                     &(struct batch_options){.threads = 2}, refuse, &calls),
                     PW_DAMAGED);
    assert_int_equal(calls, 1);
}

static void stop_once_under_way(void *stop, pw_job *ledger) {
    if (pw_job_progress(ledger).done > 0)
        atomic_store((atomic_bool *)stop, true);
}

static void the_stop_flag_ends_an_endless_job(void **state) {
    (void)state;
    pw_plan plan = small_plan();
    plan.clusters = PW_MAX_CLUSTERS;
    pw_job *ledger = new_ledger(&plan);
    atomic_bool stop = false;
    const struct batch_options options = {.threads = 2, .stop = &stop};
    assert_int_equal(batch_run_job(&plan, ledger, &options, stop_once_under_way, &stop),
                     PW_STOPPED);
    assert_true(pw_job_progress(ledger).done > 0);
    pw_job_free(ledger);
}

/* Each of these walks visits some 160,000 sites. */
static pw_plan large_plan(void) {
    pw_plan plan = small_plan();
    plan.model.dimension = 3;
    plan.model.p = 1;
    plan.walk_time = 4e4;
    plan.clusters = 1;
    return plan;
}

static void a_walk_too_large_for_a_threads_share_gets_the_whole_budget(void **state) {
    (void)state;
    pw_plan plan = large_plan();
    pw_job *ledger = new_ledger(&plan);
    const struct batch_options share = {.threads = 1, .memory = 4 << 20};
    assert_int_equal(batch_run_job(&plan, ledger, &share, NULL, NULL), PW_MEMORY_LIMIT);
    pw_job_free(ledger);

    ledger = new_ledger(&plan);
    const struct batch_options whole = {.threads = 32, .memory = 32 * share.memory};
    assert_int_equal(batch_run_job(&plan, ledger, &whole, NULL, NULL), PW_OK);
    assert_as_one_walker(&plan, ledger);
}

static void post(void *ended) {
    uv_sem_post(ended);
}

static void walkers_dropped_for_want_of_memory_lose_no_units(void **state) {
    (void)state;
    pw_plan plan = large_plan();
    uv_sem_t ended;
    assert_int_equal(uv_sem_init(&ended, 0), 0);
    const size_t budget = (size_t)512 << 20;
    struct pool *pool = pool_open(
        &(struct pool_options){.threads = 2, .memory = budget, .ended = post, .context = &ended});
    assert_true(pool_reserve(pool, budget - 1));
    assert_false(pool_reserve(pool, 2));

    pw_job *ledger = new_ledger(&plan);
    struct pool_task *task = pool_add(
        pool, &(struct pool_work){
                  .plan = plan, .source = &pool_ledger_source, .state = ledger, .owner = "ada"});
    uv_sem_wait(&ended);
    pool_remove(pool, task);
    pool_close(pool);
    uv_sem_destroy(&ended);
    assert_as_one_walker(&plan, ledger);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranges_come_in_order_and_make_up_the_job),
        cmocka_unit_test(a_failing_sink_ends_an_endless_range),
        cmocka_unit_test(the_stop_flag_ends_an_endless_job),
        cmocka_unit_test(a_walk_too_large_for_a_threads_share_gets_the_whole_budget),
        cmocka_unit_test(walkers_dropped_for_want_of_memory_lose_no_units),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
