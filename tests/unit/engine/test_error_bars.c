/* Error bars are honest: over 200 seeds, estimates scatter as their errors say, within 20%.
 *
 * A spread over 200 seeds is itself uncertain by 5%, so that is four standard errors.
 */
#include "composite.h"
#include "solved.h"

#include <math.h>

enum { SEEDS = 200 };

struct spread {
    double sum, squares, variances;
};

static void spread_add(struct spread *spread, pw_estimate estimate) {
    spread->sum += estimate.value;
    spread->squares += estimate.value * estimate.value;
    spread->variances += estimate.error * estimate.error;
}

static void assert_honest(const char *what, struct spread spread) {
    double variance = (spread.squares - spread.sum * spread.sum / SEEDS) / (SEEDS - 1);
    double ratio = sqrt(variance / (spread.variances / SEEDS));
    print_message("%s: spread / error = %.2f\n", what, ratio);
    assert_true(fabs(ratio - 1) <= 0.2);
}

static void at_the_threshold(void **state) {
    (void)state;
    static const char *const NAMES[] = {"mean_r2",   "mean_sites",  "percolating_fraction",
                                        "paper d_w", "slope d_w",   "drift",
                                        "D_s",       "beta_over_nu"};
    struct spread spreads[COUNT_OF(NAMES)] = {0};
    pw_plan plan = harness_plan(3, 0, 100, 500);
    for (plan.seed = 1; plan.seed <= SEEDS; plan.seed++) {
        pw_result result = harness_run(&plan);
        const pw_time_row *row = &result.times[result.time_count - 1];
        const pw_estimate estimates[] = {row->mean_r2,
                                         row->mean_sites,
                                         row->percolating_fraction,
                                         result.paper.d_w,
                                         result.slope.d_w,
                                         result.drift.d_w,
                                         result.slope.visited_dimension,
                                         result.slope.beta_over_nu};
        for (size_t i = 0; i < COUNT_OF(NAMES); i++)
            spread_add(&spreads[i], estimates[i]);
    }
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        assert_honest(NAMES[i], spreads[i]);
}

static struct spread conductivities(pw_plan plan) {
    struct spread spread = {0};
    for (plan.seed = 1; plan.seed <= SEEDS; plan.seed++)
        spread_add(&spread, harness_run(&plan).conductivity);
    return spread;
}

static void of_conductivities(void **state) {
    (void)state;
    assert_honest("two components", conductivities(harness_plan(3, 0.1, 50, 500)));
    assert_honest("extrapolated", conductivities(harness_plan(3, 0.1, PW_AUTO, 500)));

    pw_plan plan = harness_plan(2, 0, 100, 50); /* blocks of one and two walks */
    plan.model.percolation = PW_BOND;
    plan.model.p = 0.6;
    plan.sets = 2;
    assert_honest("bonds above the threshold", conductivities(plan));
}

static void along_an_images_axis(void **state) {
    (void)state;
    struct composite image = composite_new(PW_MIRROR, 6, 6, 0);
    composite_scatter(&image, 0.15, &(struct random){1, 2, 3, 1});
    pw_medium *medium = composite_seal(&image);
    pw_plan plan = composite_plan(medium, 50, 4, 300);
    struct spread spread = {0};
    for (plan.seed = 1; plan.seed <= SEEDS; plan.seed++)
        spread_add(&spread, harness_run(&plan).axes[1].tortuosity);
    assert_honest("tortuosity", spread);
    pw_medium_free(medium);
}

static void when_a_target_stops_the_job(void **state) {
    (void)state;
    pw_plan plan = harness_plan(2, 1, 10, 0);
    plan.target_error = 0.05;
    struct spread spread = conductivities(plan);
    assert_honest("stopped at a target", spread);
    pw_estimate mean = {spread.sum / SEEDS, sqrt(spread.variances) / SEEDS};
    harness_assert_agree("the mean of stopped jobs", mean, (pw_estimate){1, 0});
}

static pw_estimate by_chance(pw_fitted fitted) {
    return (pw_estimate){fitted.value, fitted.error};
}

static void of_solved_samples(void **state) {
    (void)state;
    static const char *const NAMES[] = {"solved t/nu", "solved conductivity", "wrapping_fraction",
                                        "nonzero_mean", "local_exponent"};
    struct spread spreads[COUNT_OF(NAMES)] = {0};
    pw_plan plan = solved_plan(2, PW_BOND, 4, 32, 0);
    plan.target_error = 0.025;
    for (plan.seed = 1; plan.seed <= SEEDS; plan.seed++) {
        const pw_result result = harness_run(&plan);
        const pw_size_row *row = &result.sizes[1];
        const pw_estimate estimates[] = {by_chance(result.scaling.t_over_nu), row->conductivity,
                                         row->wrapping_fraction, row->nonzero_mean,
                                         row->local_exponent};
        for (size_t i = 0; i < COUNT_OF(NAMES); i++)
            spread_add(&spreads[i], estimates[i]);
    }
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        assert_honest(NAMES[i], spreads[i]);
}

static void of_the_scaling_fit_to_walks(void **state) {
    (void)state;
    struct spread spread = {0};
    pw_plan plan = harness_plan(2, 0, 500, 1000);
    for (plan.seed = 1; plan.seed <= SEEDS; plan.seed++)
        spread_add(&spread, by_chance(harness_run(&plan).scaling.d_w));
    assert_honest("scaling d_w", spread);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(at_the_threshold),
        cmocka_unit_test(of_conductivities),
        cmocka_unit_test(along_an_images_axis),
        cmocka_unit_test(of_solved_samples),
        cmocka_unit_test(of_the_scaling_fit_to_walks),
        cmocka_unit_test(when_a_target_stops_the_job),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
