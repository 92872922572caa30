/* Our own logarithm and exponential, the power-law fit, and the paper's conjectures. */
#include "harness.h"

#include <float.h>

#include "base/maths.h"

static void assert_close(double found, double expected, double relative) {
    if (!(fabs(found - expected) <= relative * fabs(expected)))
        fail_msg("found %.17g, expected %.17g", found, expected);
}

static void log_and_exp_agree_with_the_c_library(void **state) {
    (void)state;
    for (int i = -7000; i <= 7000; i++) {
        double x = i * 0.10007, near_one = 1 + i * 1e-4;
        assert_close(pw_exp(x), exp(x), 3 * DBL_EPSILON);
        assert_close(pw_log(exp(x)), log(exp(x)), 3 * DBL_EPSILON);
        assert_close(pw_log(near_one), log(near_one), 3 * DBL_EPSILON);
    }
    assert_close(pw_log(DBL_TRUE_MIN), log(DBL_TRUE_MIN), DBL_EPSILON);
    assert_close(pw_pow(0.001, 0.75), pow(0.001, 0.75), 16 * DBL_EPSILON);
}

static void what_has_no_logarithm_gives_nan(void **state) {
    (void)state;
    const double outside[] = {0, -1, INFINITY, NAN};
    for (size_t i = 0; i < COUNT_OF(outside); i++)
        assert_true(isnan(pw_log(outside[i])));
    assert_true(isinf(pw_exp(1e300)) && pw_exp(-1e300) == 0 && isnan(pw_exp(NAN)));
}

/* In logarithms to base e: (0, 0), (1, 1) and (2, 3), with errors 0.1, 0.1 and 0.2. The weights'
 * sums are S = 225, Sx = 150, Sxx = 200, Sy = 175 and Sxy = 250, so the determinant is 22500. */
static void a_fit_matches_one_worked_out_on_paper(void **state) {
    (void)state;
    const pw_point points[] = {
        {1, {1, 0.1}}, {exp(1), {exp(1), 0.1 * exp(1)}}, {exp(2), {exp(3), 0.2 * exp(3)}}};
    pw_fit fit;
    assert_true(pw_fit_power_law(points, COUNT_OF(points), &fit));
    assert_close(fit.exponent.value, 4.0 / 3, 1e-12);
    assert_close(fit.exponent.error, 0.1, 1e-12);
    assert_close(fit.amplitude.value, exp(-1.0 / 9), 1e-12);
    assert_close(fit.amplitude.error, exp(-1.0 / 9) * sqrt(200.0 / 22500), 1e-12);
    assert_close(fit.chi2, 100.0 / 9, 1e-12);
    assert_int_equal(fit.degrees_of_freedom, 1);
}

static void a_fit_leaves_out_what_it_cannot_weigh(void **state) {
    (void)state;
    const pw_point points[] = {{0, {1, 1}},    {-1, {1, 1}},   {2, {0, 1}},   {2, {1, 0}},
                               {2, {1, -1}},   {2, {NAN, 1}},  {2, {1, NAN}}, {2, {1, INFINITY}},
                               {4, {6, 0.01}}, {4, {6, 0.02}}, {9, {9, 0.03}}};
    pw_fit fit;
    assert_false(pw_fit_power_law(NULL, 0, &fit));
    assert_false(pw_fit_power_law(points, COUNT_OF(points) - 1, &fit));
    assert_true(pw_fit_power_law(points, COUNT_OF(points), &fit));
    assert_close(fit.exponent.value, 0.5, 1e-12);
    assert_close(fit.amplitude.value, 3, 1e-12);
    assert_int_equal(fit.degrees_of_freedom, 1);
}

static void conjectures_are_those_that_the_paper_prints(void **state) {
    (void)state;
    pw_conjectures two = pw_conjectures_for(2), three = pw_conjectures_for(3);
    assert_true(two.u == 0.5 && two.t_over_s == 1 && three.u == 0.75 && three.t_over_s == 3);
    assert_close(two.t, 1.30, 1e-12);
    assert_close(three.t, 2.03667, 3e-6);
    assert_close(three.s, 2.03667 / 3, 3e-6);
    assert_true(isnan(pw_conjectures_for(1).s) && isnan(pw_conjectures_for(7).u));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(log_and_exp_agree_with_the_c_library),
        cmocka_unit_test(what_has_no_logarithm_gives_nan),
        cmocka_unit_test(a_fit_matches_one_worked_out_on_paper),
        cmocka_unit_test(a_fit_leaves_out_what_it_cannot_weigh),
        cmocka_unit_test(conjectures_are_those_that_the_paper_prints),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
