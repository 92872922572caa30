/* Forecasts, by a clock that goes on a fixed step at each reading, and so counts work. */
#include <math.h>

#include "harness.h"

struct ticker {
    double now, step;
};

static double tick(void *context) {
    struct ticker *ticker = context;
    return ticker->now += ticker->step;
}

static pw_cost cost_by_ticks(const pw_plan *plan, double step, double seconds) {
    struct ticker ticker = {0, step};
    pw_cost_options options = pw_cost_options_default();
    options.clock = (pw_clock){tick, &ticker};
    options.seconds = seconds;
    pw_cost cost;
    assert_int_equal(pw_plan_cost(plan, &options, &cost), PW_OK);
    assert_true(cost.least <= cost.seconds && cost.seconds <= cost.most);
    assert_true(isinf(step) || ticker.now <= 1.1 * seconds + 20 * step);
    return cost;
}

static void assert_within(double found, double expected, double factor) {
    if (!(found > expected / factor && found < expected * factor))
        fail_msg("%g is not within a factor of %g of %g", found, factor, expected);
}

static void a_slower_clock_gives_a_dearer_job(void **state) {
    (void)state;
    const pw_plan plan = harness_plan(3, 0, 1e9, 1000000);
    const pw_cost quick = cost_by_ticks(&plan, 2e-4, 0.05), slow = cost_by_ticks(&plan, 2e-3, 0.5);
    assert_within(slow.seconds, 10 * quick.seconds, 2);
    assert_int_equal(quick.doubt, PW_DOUBT_SCALE);
}

static void a_clock_that_has_stopped_leaves_the_laws(void **state) {
    (void)state;
    const pw_plan plan = harness_plan(2, 0.1, 1e6, 1000);
    const pw_cost stopped = cost_by_ticks(&plan, INFINITY, 1), untimed = cost_by_ticks(&plan, 0, 0);
    assert_true(stopped.seconds == untimed.seconds);
    assert_int_equal(stopped.doubt, PW_DOUBT_SPEED);
}

/* In a uniform medium the late slope has a relative variance of 6 / d a walk. */
static void the_count_for_a_target_follows_the_spread(void **state) {
    (void)state;
    pw_plan plan = harness_plan(2, 1, 1e9, 0);
    plan.target_error = 1e-4;
    assert_within(cost_by_ticks(&plan, 2e-4, 0.05).units, 3e8, 1.6);
    plan.clusters = 5000;
    assert_true(cost_by_ticks(&plan, 0, 0).units == 5000);
}

static void a_search_that_ends_in_time_gives_the_true_walk_time(void **state) {
    (void)state;
    pw_plan plan = harness_plan(3, 0.1, PW_AUTO, 3000);
    const pw_result result = harness_run(&plan);
    const pw_cost cost = cost_by_ticks(&plan, 1e-5, 0.1);
    assert_true(cost.walk_time == result.times[result.time_count - 1].walk_time);
    assert_int_equal(cost.doubt, PW_DOUBT_NONE);
}

static void an_image_that_is_not_at_hand_costs_by_its_size(void **state) {
    (void)state;
    pw_whole_image image = {.layout = {3, {100, 100, 100}, {1, 1, 1}, PW_MIRROR, 2, {0, 1}}};
    pw_cost_options options = pw_cost_options_default();
    options.image = &image;
    const pw_plan plan = harness_plan(3, 0, PW_AUTO, 10000);
    pw_cost small, large;
    assert_int_equal(pw_plan_cost(&plan, &options, &small), PW_OK);
    image.layout.shape[1] *= 10;
    assert_int_equal(pw_plan_cost(&plan, &options, &large), PW_OK);
    assert_within(large.seconds, 100 * small.seconds, 1.1); /* walks must cross it */
}

static void the_outlook_follows_the_ledger(void **state) {
    (void)state;
    const pw_plan plan = harness_plan(2, 0, 100, 100);
    pw_job *job;
    pw_chunk first, second;
    assert_int_equal(pw_job_new(&plan, &job), PW_OK);
    const double unit = pw_job_outlook(job).left / 100;
    assert_true(pw_job_next(job, 30, &first) && pw_job_next(job, 20, &second));
    assert_int_equal(pw_job_accept(job, harness_part(&plan, first, NULL)), PW_OK);
    const pw_outlook outlook = pw_job_outlook(job);
    assert_within(outlook.done, 30 * unit, 1.001);
    assert_within(outlook.in_hand, 20 * unit, 1.001);
    assert_within(outlook.left, 70 * unit, 1.001);
    pw_job_free(job);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_slower_clock_gives_a_dearer_job),
        cmocka_unit_test(a_clock_that_has_stopped_leaves_the_laws),
        cmocka_unit_test(the_count_for_a_target_follows_the_spread),
        cmocka_unit_test(a_search_that_ends_in_time_gives_the_true_walk_time),
        cmocka_unit_test(an_image_that_is_not_at_hand_costs_by_its_size),
        cmocka_unit_test(the_outlook_follows_the_ledger),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
