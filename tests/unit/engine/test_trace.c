/* A traced walk is the very walk that its job counted. */
#include <stdlib.h>

#include "harness.h"

static int distance(const pw_visit *a, const pw_visit *b) {
    int sum = 0;
    for (int axis = 0; axis < PW_MAX_DIMENSION; axis++)
        sum += abs(a->x[axis] - b->x[axis]);
    return sum;
}

static void a_trace_is_the_jobs_own_cluster(void **state) {
    (void)state;
    for (int dimension = 2; dimension <= 4; dimension++) {
        pw_plan plan = harness_plan(dimension, 0, 3000, 1);
        pw_result result = harness_run(&plan);
        pw_trace trace;
        assert_int_equal(pw_trace_walk(&plan, 0, 100000, UINT32_MAX, &trace), PW_OK);
        assert_true(trace.complete);
        assert_true((double)trace.count == result.times[result.time_count - 1].mean_sites.value);
        for (size_t i = 1; i < trace.count; i++) {
            int nearest = INT32_MAX;
            for (size_t j = 0; j < i; j++)
                if (distance(&trace.visits[i], &trace.visits[j]) < nearest)
                    nearest = distance(&trace.visits[i], &trace.visits[j]);
            assert_int_equal(nearest, 1);
            assert_true(trace.visits[i].time > trace.visits[i - 1].time);
        }
        free(trace.visits);
    }
}

/* The plane steps one way for a job and another for a trace, and reads its marks in vectors. */
static void long_traces_on_the_plane_count_the_same_sites(void **state) {
    (void)state;
    pw_plan plan = harness_plan(2, 0, 1e5, 1);
    for (plan.seed = 1; plan.seed <= 20; plan.seed++) {
        plan.model.percolation = plan.seed % 2 ? PW_SITE : PW_BOND;
        pw_result result = harness_run(&plan);
        pw_trace trace;
        assert_int_equal(pw_trace_walk(&plan, 0, 100000, UINT32_MAX, &trace), PW_OK);
        assert_true(trace.complete);
        assert_true((double)trace.count == result.times[result.time_count - 1].mean_sites.value);
        free(trace.visits);
    }
}

static void bounds_cut_a_trace_short(void **state) {
    (void)state;
    pw_plan plan = harness_plan(3, 0, 1e12, 1);
    plan.model.p = 0.8;
    pw_trace trace;
    assert_int_equal(pw_trace_walk(&plan, 0, 50, UINT64_MAX / 2, &trace), PW_OK);
    assert_false(trace.complete);
    assert_int_equal(trace.count, 50);
    free(trace.visits);
    assert_int_equal(pw_trace_walk(&plan, 0, 100000, 1000, &trace), PW_OK);
    assert_false(trace.complete);
    assert_in_range(trace.count, 1, 99999);
    free(trace.visits);
    plan.model.r = 0.5;
    assert_int_equal(pw_trace_walk(&plan, 0, 50, 1000, &trace), PW_INVALID);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_trace_is_the_jobs_own_cluster),
        cmocka_unit_test(long_traces_on_the_plane_count_the_same_sites),
        cmocka_unit_test(bounds_cut_a_trace_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
