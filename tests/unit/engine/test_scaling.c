/* The scaling fit's two errors together cover the answers that are known. */
#include <math.h>
#include <stdlib.h>

#include "estimate/scaling.h"
#include "solve/sample/sampler.h"
#include "solved.h"
#include "story.h"

static pw_estimate with_both_errors(pw_fitted fitted) {
    return (pw_estimate){fitted.value, hypot(fitted.error, fitted.systematic)};
}

static void add_point(struct scaling_data *data, double side, double mean, double relative_error) {
    const int i = data->count++;
    data->length[i] = side;
    data->x[i] = log(side);
    data->y[i] = log(mean);
    data->covariance[i][i] = relative_error * relative_error;
}

static struct scaling_fit fit_of(double amplitude, double omega, double error) {
    struct scaling_data data = {.dimension = 2};
    for (int step = 0; step <= 12; step++) {
        const double side = 4 * pow(2, step / 2.0);
        add_point(&data, side,
                  3 * pow(side, -1.25) * (1 + amplitude * pow(side, -omega) + 0.8 / (side * side)),
                  error * sqrt(side));
    }
    struct scaling_fit fit;
    assert_true(pw_fit_scaling(&data, &fit));
    return fit;
}

/* With no noise in the data, all that the slope misses by is systematic. The first has a local
 * exponent that turns round, as 2D samples do. */
static void the_systematic_error_covers_corrections(void **state) {
    (void)state;
    static const double CORRECTIONS[][2] = {{-0.15, 1}, {0.5, 1.2}, {-1, 1.7}, {2, 1}, {20, 2.3}};
    for (size_t i = 0; i < COUNT_OF(CORRECTIONS); i++) {
        for (int digits = 3; digits <= 6; digits++) {
            const struct scaling_fit fit =
                fit_of(CORRECTIONS[i][0], CORRECTIONS[i][1], pow(10, -digits));
            assert_true(fabs(fit.slope.value + 1.25) <= 2.5 * fit.slope.systematic);
            assert_true(fit.slope.systematic < 50 * pow(10, -0.7 * digits));
        }
    }
}

/* These corrections run from well inside the first prior to many times its width. */
static void the_fit_has_no_steps(void **state) {
    (void)state;
    pw_fitted before = fit_of(0, 1, 1e-4).slope;
    const double first_systematic = before.systematic;
    for (int step = 1; step <= 1000; step++) {
        const pw_fitted now = fit_of(step / 200.0, 1, 1e-4).slope;
        assert_true(fabs(now.value - before.value) < 0.03 * now.systematic);
        assert_true(fabs(now.systematic - before.systematic) < 0.03 * now.systematic);
        before = now;
    }
    assert_true(before.systematic > 1.5 * first_systematic);
}

static void data_that_follow_no_power_law_fit_poorly(void **state) {
    (void)state;
    struct scaling_data data = {.dimension = 3};
    struct scaling_fit fit;
    for (int step = 0; step < 10; step++) {
        add_point(&data, 4 << step, 1 + 0.01 * (step % 2), 1e-4);
        assert_int_equal(pw_fit_scaling(&data, &fit), step >= 2);
    }
    assert_true(fit.poor);
    assert_false(fit_of(-0.15, 1, 1e-4).poor);
}

/* The sites in the largest cluster of the next sample, if one wraps; else 0. */
static double next_wrapping_mass(struct sampler *sampler) {
    uint64_t effort = 0;
    pw_sampler_next(sampler);
    while (sampler->stage != SAMPLER_JOIN)
        assert_int_equal(pw_sampler_run(sampler, &effort, 0), PW_OK);
    uint32_t *masses = calloc(sampler->clusters.count, sizeof *masses), largest = 0;
    assert_non_null(masses);
    for (uint32_t site = 0; sampler->solved.wrapped && site < sampler->torus->sites; site++)
        largest += ++masses[sampler->labels[site]] > largest;
    free(masses);
    return largest;
}

static void the_mass_of_the_wrapping_cluster_grows_as_91_48(void **state) {
    (void)state;
    pw_plan plan = solved_plan(2, PW_BOND, 4, 64, 1);
    plan.model.r = 1; /* so that every cluster is labelled */
    struct sampler *sampler = pw_sampler_new(&plan, PW_CPU_BEST);
    struct scaling_data data = {.dimension = 2};
    for (int row = 0; row < plan.sizes.count; row++) {
        double count = 0, sum = 0, squares = 0;
        pw_sampler_choose(sampler, 0, row);
        for (uint64_t i = 0; i < 6000 * pw_plan_samples(&plan, row); i++) {
            const double mass = next_wrapping_mass(sampler);
            count += mass > 0;
            sum += mass;
            squares += mass * mass;
        }
        add_point(&data, plan.sizes.sides[row], sum / count,
                  sqrt(squares / (sum * sum) - 1 / count));
    }
    pw_sampler_free(sampler);
    struct scaling_fit fit;
    assert_true(pw_fit_scaling(&data, &fit));
    print_message("D = %.4f, errors %.4f and %.4f\n", fit.slope.value, fit.slope.error,
                  fit.slope.systematic);
    assert_true(with_both_errors(fit.slope).error < 0.01);
    harness_assert_agree("D", with_both_errors(fit.slope), (pw_estimate){91.0 / 48, 0});
}

static pw_scaling scaling_of(pw_plan plan) {
    pw_result result = harness_run(&plan);
    assert_true(result.has_scaling);
    assert_false(story_warns(&result, "poor_fit"));
    return result.scaling;
}

static void in_two_dimensions_every_way_gives_one_exponent(void **state) {
    (void)state;
    const pw_estimate bonds =
        with_both_errors(scaling_of(solved_plan(2, PW_BOND, 4, 64, 6000)).t_over_nu);
    pw_plan sites = solved_plan(2, PW_SITE, 4, 64, 4000), triangular = sites, dual = sites;
    triangular.model.percolation = PW_BOND;
    triangular.model.lattice = PW_TRIANGULAR;
    dual.model.limit = PW_SUPERCONDUCTOR;
    dual.clusters = 1500;
    harness_assert_agree("sites", with_both_errors(scaling_of(sites).t_over_nu), bonds);
    harness_assert_agree("triangular", with_both_errors(scaling_of(triangular).t_over_nu), bonds);
    harness_assert_agree("s = t", with_both_errors(scaling_of(dual).s_over_nu), bonds);

    pw_plan walks = harness_plan(2, 0, 3e3, 20000);
    harness_assert_agree("walks", with_both_errors(scaling_of(walks).t_over_nu), bonds);
    walks.model.ensemble = PW_ALL;
    harness_assert_agree("walks on all clusters", with_both_errors(scaling_of(walks).t_over_nu),
                         bonds);
}

static void in_three_dimensions_sites_bonds_and_walks_agree(void **state) {
    (void)state;
    const pw_estimate bonds = with_both_errors(scaling_of(solved_plan(3, PW_BOND, 4, 32, 4000)).t);
    harness_assert_agree(
        "sites", with_both_errors(scaling_of(solved_plan(3, PW_SITE, 4, 32, 4000)).t), bonds);
    harness_assert_agree("walks", with_both_errors(scaling_of(harness_plan(3, 0, 1e4, 10000)).t),
                         bonds);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_systematic_error_covers_corrections),
        cmocka_unit_test(the_fit_has_no_steps),
        cmocka_unit_test(data_that_follow_no_power_law_fit_poorly),
        cmocka_unit_test(the_mass_of_the_wrapping_cluster_grows_as_91_48),
        cmocka_unit_test(in_two_dimensions_every_way_gives_one_exponent),
        cmocka_unit_test(in_three_dimensions_sites_bonds_and_walks_agree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
