/* The estimators' formulas, on made-up walks with known answers and on jobs at the edges. */
#include "story.h"

#include <stdlib.h>

#include "estimate/result.h"

static void assert_near(double found, double expected, double tolerance) {
    if (!(fabs(found - expected) <= tolerance))
        fail_msg("found %.9g, expected %.9g", found, expected);
}

/* Walks with <R^2> = amplitude (2dt)^(2/d_w), <R> its root, and <S> = <R>^2.5. Half lie above the
 * law and half below, so that <R^2> has the relative error given. */
struct law {
    double amplitude, d_w, relative_error;
};

static pw_result result_of_law(const pw_plan *plan, struct law law) {
    struct tally_shape rows = pw_walk_rows(&plan->model, plan->walk_time);
    struct tally *tally = pw_tally_new(&rows);
    assert_non_null(tally);
    struct outcome outcome = {.percolating = tally->shape.row_count,
                              .sampled = tally->shape.row_count};
    for (uint64_t unit = 0; unit < 1024; unit++) {
        double factor = 1 + (unit % 2 ? 1 : -1) * law.relative_error * sqrt(1023);
        for (int row = 0; row < tally->shape.row_count; row++) {
            double *values = outcome.samples[row].value;
            double t = tally->shape.scales[row];
            double r2 = law.amplitude * pow(2 * plan->model.dimension * t, 2 / law.d_w);
            values[Q_R2] = factor * r2;
            values[Q_R] = sqrt(r2);
            values[Q_SITES] = pow(r2, 1.25);
        }
        pw_tally_record(tally, unit, &outcome);
    }
    pw_result result;
    pw_estimate_result(tally, &(struct circumstances){.plan = plan, .finished = true}, &result);
    free(tally);
    return result;
}

static void the_papers_table_follows_from_its_d_w(void **state) {
    (void)state;
    static const struct {
        int dimension;
        double walk_time;
        pw_estimate d_w, t_over_nu, t, d_s;
    } TABLE_I[] = {
        {2, 1e7, {2.87038, 60e-5}, {0.974542, 60e-5}, {1.29939, 80e-5}, {1.32097, 28e-5}},
        {3, 1e6, {3.84331, 193e-5}, {2.32036, 193e-5}, {2.0336, 32e-4}, {1.3129, 7e-4}},
    };
    for (size_t i = 0; i < COUNT_OF(TABLE_I); i++) {
        pw_plan plan = harness_plan(TABLE_I[i].dimension, 0, TABLE_I[i].walk_time, 1024);
        pw_estimate d_w = TABLE_I[i].d_w;
        double log_r2 = 2 / d_w.value * log(2 * plan.model.dimension * plan.walk_time);
        struct law law = {1, d_w.value, log_r2 * d_w.error / d_w.value};
        pw_exponents paper = result_of_law(&plan, law).paper;

        const pw_estimate found[] = {paper.d_w, paper.t_over_nu, paper.t, paper.d_s};
        const pw_estimate printed[] = {d_w, TABLE_I[i].t_over_nu, TABLE_I[i].t, TABLE_I[i].d_s};
        for (size_t k = 0; k < COUNT_OF(found); k++) { /* to the digits printed */
            assert_near(found[k].value, printed[k].value, printed[k].error / 14);
            assert_near(found[k].error, printed[k].error, printed[k].error / 14);
        }
        assert_near(paper.visited_dimension.value, 2.5, 1e-9);
    }
}

static void only_the_slope_is_free_of_the_amplitude(void **state) {
    (void)state;
    pw_plan plan = harness_plan(3, 0, 1e6, 1024);
    pw_result result = result_of_law(&plan, (struct law){0.9, 3.8, 0.001});
    assert_true(result.paper.d_w.value > 3.84);
    assert_near(result.slope.d_w.value, 3.8, 1e-9);
    assert_near(result.drift.d_w.value, 0, 1e-9);
    for (int row = 1; row < result.time_count; row++)
        assert_near(result.times[row].local_d_w.value, 3.8, 1e-6);
    /* Every walk has the same slope, which only an error that knows rows are correlated sees. */
    assert_near(result.slope.d_w.error, 0, 1e-9);
    assert_near(result.slope.t_over_nu.error, 0.00015, 1e-9);
    assert_true(isnan(result.conductivity.value));
}

static void over_all_clusters_d_w_is_the_daggered_one(void **state) {
    (void)state;
    pw_plan plan = harness_plan(2, 0, 1e7, 1024);
    plan.model.ensemble = PW_ALL;
    pw_result result = result_of_law(&plan, (struct law){1, 2.97454, 0.001});
    assert_near(result.paper.t_over_nu.value, 0.97454, 1e-5);
    assert_near(result.paper.d_s.value, 1.32097, 1e-5);
    assert_near(result.slope.t_over_nu.value, 2.97454 * (1 - 5.0 / 96) - 2 + 5.0 / 48, 1e-9);
    assert_true(isnan(result.paper.visited_dimension.value));
}

/* From an independent, literal program's 3D means at T = 1000 and 10000. */
static void the_geometric_exponents_match_another_programs(void **state) {
    (void)state;
    pw_plan plan = harness_plan(3, 0, 1e4, 5000);
    pw_exponents found = harness_run(&plan).slope;
    double log_r = log(15.02293 / 8.144554), log_r2 = log(299.913 / 88.1440);
    double log_sites = log(612.624 / 142.2032), log_fraction = log(0.1614431 / 0.125319);
    harness_assert_agree("d_w", found.d_w, (pw_estimate){2 * log(10) / log_r2, 0.008});
    harness_assert_agree("D_s", found.visited_dimension, (pw_estimate){log_sites / log_r, 0.005});
    harness_assert_agree("beta/nu", found.beta_over_nu, (pw_estimate){log_fraction / log_r, 0.003});
    harness_assert_agree("beta/nu from R^2", found.beta_over_nu_r2,
                         (pw_estimate){2 * log_fraction / log_r2, 0.003});
}

static void what_does_not_vary_has_no_error(void **state) {
    (void)state;
    pw_plan plan = harness_plan(3, 0, 10.1, 500);
    plan.model.p = 1;
    pw_result result = harness_run(&plan);
    const pw_time_row *row = &result.times[result.time_count - 1];
    assert_near(row->mean_t.value, 61.0 / 6, 1e-9);
    assert_true(row->mean_t.error == 0 && row->mean_moves.error == 0);
    assert_true(row->percolating_fraction.value == 1 && row->percolating_fraction.error == 0);
}

static void what_cannot_be_known_is_nan(void **state) {
    (void)state;
    pw_plan plan = harness_plan(2, 0, 1000, 1);
    pw_result result = harness_run(&plan);
    const pw_time_row *row = &result.times[result.time_count - 1];
    assert_true(row->mean_r2.value >= 0 && isnan(row->mean_r2.error));
    assert_true(isnan(row->diffusivity.error) && isnan(result.paper.t.error));

    plan = harness_plan(2, 0, 5, 500); /* less than a decade */
    result = harness_run(&plan);
    assert_true(result.paper.d_w.error > 0 && isnan(result.paper.beta_over_nu.value));
    assert_true(isnan(result.slope.d_w.value) && isnan(result.drift.d_w.value));

    plan = harness_plan(2, 1e-9, 100, 500); /* the first move outlasts the walk */
    plan.model.percolation = PW_BOND;
    plan.model.p = 0;
    result = harness_run(&plan);
    row = &result.times[result.time_count - 1];
    assert_true(isnan(result.conductivity.value) && isnan(row->local_d_w.value));
    assert_true(isnan(row->mean_sites.value) && isnan(row->percolating_fraction.value));
    assert_false(result.has_exponents);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_papers_table_follows_from_its_d_w),
        cmocka_unit_test(only_the_slope_is_free_of_the_amplitude),
        cmocka_unit_test(over_all_clusters_d_w_is_the_daggered_one),
        cmocka_unit_test(the_geometric_exponents_match_another_programs),
        cmocka_unit_test(what_does_not_vary_has_no_error),
        cmocka_unit_test(what_cannot_be_known_is_nan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
