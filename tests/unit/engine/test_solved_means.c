/* Means over solved samples, against exact values and those of independent programs. */
#include <math.h>

#include "solved.h"
#include "story.h"

static pw_size_row last_row(const pw_plan *plan) {
    pw_result result = harness_run(plan);
    return result.sizes[result.size_count - 1];
}

/* From an independent implementation of node removal, and of a linear solver for the last. */
static void reference_values_at_the_threshold(void **state) {
    (void)state;
    static const struct {
        int dimension;
        pw_percolation percolation;
        uint32_t side;
        pw_limit limit;
        uint64_t clusters;
        pw_estimate mean, wrapping;
    } LINES[] = {
        {2, PW_BOND, 4, PW_INSULATOR, 100000, {0.138449, 2.8e-05}, {0.517875, 0.00011}},
        {2, PW_BOND, 16, PW_INSULATOR, 40000, {0.0350128, 1.7e-05}, {0.520897, 0.00025}},
        {2, PW_BOND, 64, PW_INSULATOR, 5000, {0.00902041, 1.6e-05}, {0.521675, 0.00091}},
        {3, PW_BOND, 4, PW_INSULATOR, 100000, {0.0125555, 5.2e-06}, {0.272685, 0.00014}},
        {3, PW_BOND, 8, PW_INSULATOR, 50000, {0.00224389, 1.9e-06}, {0.261263, 0.00025}},
        {3, PW_BOND, 32, PW_INSULATOR, 4000, {9.02518e-05, 3.9e-07}, {0.256344, 0.0013}},
        {2, PW_SITE, 8, PW_INSULATOR, 50000, {0.0871471, 5.9e-05}, {0.518698, 0.00035}},
        {3, PW_SITE, 8, PW_INSULATOR, 50000, {0.00315823, 4.6e-06}, {0.25541, 0.00044}},
        {4, PW_BOND, 4, PW_INSULATOR, 50000, {0.00196611, 2.7e-06}, {0.209375, 0.00041}},
        {3, PW_BOND, 8, PW_SUPERCONDUCTOR, 5000, {0.108574, 0.00059}, {0.261361, 0.004}},
    };
    for (size_t i = 0; i < COUNT_OF(LINES); i++) {
        pw_plan plan = solved_plan(LINES[i].dimension, LINES[i].percolation, LINES[i].side,
                                   LINES[i].side, LINES[i].clusters);
        plan.model.limit = LINES[i].limit;
        pw_size_row row = last_row(&plan);
        harness_assert_agree("mean",
                             LINES[i].limit == PW_INSULATOR ? row.conductivity : row.resistivity,
                             LINES[i].mean);
        harness_assert_agree("wrapping_fraction", row.wrapping_fraction, LINES[i].wrapping);
    }
}

/* Pinson's value for a square torus, as given by Newman and Ziff. */
static void a_large_square_wraps_as_conformal_theory_says(void **state) {
    (void)state;
    pw_plan plan = solved_plan(2, PW_SITE, 45, 45, 20000);
    harness_assert_agree("wrapping_fraction", last_row(&plan).wrapping_fraction,
                         (pw_estimate){0.52106, 0});
}

static void assert_exactly(pw_estimate found, double expected) {
    assert_true(fabs(found.value - expected) <= 1e-8 * expected);
    assert_true(found.error == 0);
}

static void uniform_media_are_exact(void **state) {
    (void)state;
    for (int kind = 1; kind <= PW_MAX_DIMENSION; kind++) {
        pw_plan plan = solved_plan(kind > 1 ? kind : 2, kind % 2 ? PW_BOND : PW_SITE, 3, 3, 3);
        plan.model.lattice = kind > 1 ? PW_HYPERCUBIC : PW_TRIANGULAR;
        plan.model.p = 1;
        assert_exactly(last_row(&plan).conductivity, 1);
        assert_exactly(last_row(&plan).wrapping_fraction, 1);
        plan.model.p = 0.4;
        plan.model.r = 1;
        assert_exactly(last_row(&plan).conductivity, 1);
        plan.model.p = 0;
        plan.model.r = 1e-12;
        assert_exactly(last_row(&plan).conductivity, 1e-12);
        plan.model.r = 0;
        plan.model.limit = PW_SUPERCONDUCTOR;
        assert_exactly(last_row(&plan).resistivity, 1);
        plan.model.p = 1;
        assert_exactly(last_row(&plan).resistivity, 0);
    }
}

static void assert_default_sizes_give(pw_plan plan, double p, double r, pw_estimate expected) {
    plan.model.p = p;
    plan.model.r = r;
    plan.target_error = 0.01;
    plan.sizes = pw_plan_default_sizes(&plan);
    pw_result result = harness_run(&plan);
    assert_true(result.conductivity.error <= 0.01 * result.conductivity.value);
    assert_false(result.has_scaling);
    harness_assert_agree("conductivity", result.conductivity, expected);
}

/* Square bonds at p = 1/2 give the root of r. The others are from a linear solver on samples of
 * 80^3 to 100^3 sites, with its 0.5% for their finite size. */
static void default_sizes_reach_the_endless_medium(void **state) {
    (void)state;
    assert_default_sizes_give(solved_plan(2, PW_BOND, 1, 0, 0), 0.5, 0.04, (pw_estimate){0.2, 0});
    assert_default_sizes_give(solved_plan(3, PW_SITE, 1, 0, 0), PW_CRITICAL, 0.1,
                              (pw_estimate){0.18314, 0.0009});
    assert_default_sizes_give(solved_plan(3, PW_SITE, 1, 0, 0), 0.5, 0,
                              (pw_estimate){0.1062, 0.0006});
}

/* With few sigma1 bonds the conductivity is r times a number, which hardly depends on r. */
static void tiny_conductivities_keep_their_error_bars(void **state) {
    (void)state;
    pw_plan plan = solved_plan(2, PW_BOND, 32, 32, 50);
    plan.model.p = 0.01;
    plan.model.r = 1e-6;
    const pw_estimate expected = last_row(&plan).conductivity;
    plan.model.r = 1e-12;
    const pw_estimate found = last_row(&plan).conductivity;
    assert_true(fabs(found.value / expected.value * 1e6 - 1) < 1e-5);
    assert_true(fabs(found.error / expected.error * 1e6 - 1) < 1e-3);
}

static void what_falls_short_is_warned_of(void **state) {
    (void)state;
    pw_plan plan = solved_plan(2, PW_BOND, 4, 8, 20000);
    pw_result result = harness_run(&plan);
    assert_true(story_warns(&result, "few_sizes"));
    assert_false(result.has_scaling);
    plan.model.p = 0.52;
    result = harness_run(&plan);
    assert_true(story_warns(&result, "size_too_small"));

    plan = solved_plan(2, PW_BOND, 32, 32, 0);
    plan.model.p = 0.2;
    plan.target_error = 0.01;
    result = harness_run(&plan);
    assert_true(result.conductivity.value == 0);
    assert_true(story_warns(&result, "few_samples") && story_warns(&result, "target_not_reached"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reference_values_at_the_threshold),
        cmocka_unit_test(a_large_square_wraps_as_conformal_theory_says),
        cmocka_unit_test(uniform_media_are_exact),
        cmocka_unit_test(default_sizes_reach_the_endless_medium),
        cmocka_unit_test(tiny_conductivities_keep_their_error_bars),
        cmocka_unit_test(what_falls_short_is_warned_of),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
