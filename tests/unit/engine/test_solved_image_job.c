/* An image solved through the library's own calls, and what its ledger makes of the parts. */
#include "harness.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "work/part.h"

enum { ROWS = 12, COLUMNS = 10 };

/* Rows of sigma (1, 2) and (3, 0) in turn. Across them the conductivity is the harmonic mean of
 * the first components, 1.5; along them, the mean of the second, 1. */
static int make_stripes(void **state) {
    static const pw_medium_layout layout = {2, {ROWS, COLUMNS}, {1, 1}, PW_MIRROR, 2, {0}};
    static const pw_medium_use use = {.method = PW_SOLVE, .sigma = {{1, 2}, {3, 0}}};
    uint8_t phases[ROWS * COLUMNS];
    for (size_t i = 0; i < sizeof phases; i++)
        phases[i] = i / COLUMNS % 2;
    pw_medium *medium = NULL;
    assert_int_equal(pw_medium_new_for(&layout, &use, &medium), PW_OK);
    assert_int_equal(pw_medium_fill(medium, 0, phases, sizeof phases), PW_OK);
    assert_int_equal(pw_medium_seal(medium, NULL, NULL), PW_OK);
    *state = medium;
    return 0;
}

static int free_stripes(void **state) {
    pw_medium_free(*state);
    return 0;
}

static pw_plan plan_for(const pw_medium *medium) {
    pw_plan plan = pw_plan_default();
    plan.method = PW_SOLVE;
    plan.model.medium = medium;
    plan.target_error = 1e-8;
    return plan;
}

/* The loop that percwalk.h shows. */
static void finish(const pw_plan *plan, pw_job *job) {
    pw_worker *worker = NULL;
    assert_int_equal(pw_worker_new(plan, NULL, &worker), PW_OK);
    while (!pw_job_done(job)) {
        for (pw_chunk chunk; pw_worker_appetite(worker) > 0 && pw_job_next(job, 1000, &chunk);)
            assert_int_equal(pw_worker_feed(worker, chunk), PW_OK);
        assert_int_equal(pw_worker_run(worker, 1000), PW_OK);
        for (pw_part *part; (part = pw_worker_take(worker));)
            assert_int_equal(pw_job_accept(job, part), PW_OK);
    }
    pw_worker_free(worker);
}

static void the_usual_loop_solves_it(void **state) {
    pw_plan plan = plan_for(*state);
    pw_job *job = NULL;
    pw_result result;
    assert_int_equal(pw_job_new(&plan, &job), PW_OK);
    finish(&plan, job);
    assert_true(pw_job_result(job, &result));
    pw_job_free(job);
    assert_true(fabs(result.axes[0].conductivity.value - 1.5) <= result.axes[0].conductivity.error);
    assert_true(fabs(result.axes[1].conductivity.value - 1) <= result.axes[1].conductivity.error);
    assert_true(result.conductivity.error <= 1.25e-8 && result.warning_count == 0);
    assert_true(fabs(result.axes[0].tortuosity.value - 2 / 1.5) < 1e-7);
}

static void a_medium_serves_only_its_own_method(void **state) {
    pw_plan plan = plan_for(*state);
    pw_objection objection;
    plan.method = PW_WALK;
    assert_false(pw_plan_check(&plan, &objection));
    assert_string_equal(objection.field, "method");

    const pw_medium_layout layout = {1, {4}, {1}, PW_MIRROR, 1, {1}};
    pw_medium *medium;
    assert_int_equal(pw_medium_new_for(&layout, &(pw_medium_use){.sigma = {{2}}}, &medium),
                     PW_INVALID);
    assert_int_equal(pw_medium_new_for(&layout, &(pw_medium_use){.axes = 2}, &medium), PW_INVALID);
}

/* A made-up part of axis 0, whose estimate after i iterations is 1.5 within 1 / i. */
static void report(pw_job *job, const pw_plan *plan, uint32_t iterations, bool stalled) {
    pw_part *part = pw_part_new_report(plan, (pw_chunk){.count = stalled}, iterations);
    assert_non_null(part);
    for (uint32_t i = 0; i < iterations; i++)
        part->report->history[i] = (pw_estimate){1.5, 1.0 / (i + 1)};
    part->report->state = (struct axis_state){
        iterations, stalled, true, stalled, {{1.5, 1.0 / iterations}}, ROWS * COLUMNS};
    pw_bytes bytes;
    assert_int_equal(pw_part_save(part, &bytes), PW_INVALID);
    assert_int_equal(pw_job_accept(job, part), PW_OK);
}

static void a_restart_repeats_no_row_and_a_stall_is_warned_of(void **state) {
    pw_plan plan = plan_for(*state);
    pw_job *job = NULL;
    pw_series_row rows[8];
    pw_result result;
    assert_int_equal(pw_job_new(&plan, &job), PW_OK);
    assert_false(pw_job_result(job, &result));
    report(job, &plan, 3, false);
    assert_int_equal(pw_job_take_rows(job, rows, 8), 3);

    pw_bytes bytes;
    assert_int_equal(pw_job_save(job, &bytes), PW_OK);
    pw_job_free(job);
    assert_int_equal(pw_job_load(&plan, bytes.data, bytes.size, &job), PW_OK);
    free(bytes.data);
    report(job, &plan, 1, false);
    assert_true(pw_job_result(job, &result) && result.axes[0].conductivity.error == 1.0 / 3);
    assert_true(fabs(result.conductivity.value - 1.25) <= result.conductivity.error);

    report(job, &plan, 5, true);
    assert_int_equal(pw_job_take_rows(job, rows, 8), 2);
    assert_true(rows[0].seq == 4 && rows[0].iteration == 4 && pw_job_share(job) == 0.5);
    finish(&plan, job);
    assert_true(pw_job_result(job, &result) && result.warning_count == 1);
    assert_string_equal(result.warnings[0].code, "stalled");
    assert_non_null(strstr(result.warnings[0].message, "axis 0"));
    pw_job_free(job);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_usual_loop_solves_it),
        cmocka_unit_test(a_medium_serves_only_its_own_method),
        cmocka_unit_test(a_restart_repeats_no_row_and_a_stall_is_warned_of),
    };
    return cmocka_run_group_tests(tests, make_stripes, free_stripes);
}
