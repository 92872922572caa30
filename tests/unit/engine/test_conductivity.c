/* Conductivities with the walk time left to the job, targets, and warnings. The slower cases are
 * in tests/api/test_physics.py. */
#include "story.h"

#include <math.h>

#define SITES(d, p_, r_) .dimension = (d), .p = (p_), .r = (r_), .laps = 1
#define BONDS(d, p_, r_) SITES(d, p_, r_), .percolation = PW_BOND
#define SIERPINSKI(i) BONDS(2, PW_CRITICAL, 0), .lattice = PW_SIERPINSKI, .level = (i)

static const pw_time_row *last_row(const pw_result *result) {
    return &result->times[result->time_count - 1];
}

static pw_result run_model(pw_model model, double walk_time, uint64_t clusters, double target) {
    pw_plan plan = harness_plan(0, 0, walk_time, clusters);
    plan.model = model;
    plan.target_error = target;
    return harness_run(&plan);
}

static void known_conductivities_are_met(void **state) {
    (void)state;
    /* Values with an error are from Kirchhoff's equations on periodic samples, good to 0.5%. */
    static const struct {
        const char *name;
        pw_model model;
        pw_estimate sigma;
        double longest_sensible_time;
    } KNOWN[] = {
        {"p = 1", {SITES(2, 1, 0)}, {1, 0}, 100},
        {"r = 1", {SITES(2, PW_CRITICAL, 1)}, {1, 0}, 100},
        {"p = 0", {SITES(2, 0, 0.001)}, {0.001, 0}, 100},
        {"6D bonds", {BONDS(6, 0.5, 1)}, {1, 0}, 100},
        {"triangular", {BONDS(2, 0.5, 1), .lattice = PW_TRIANGULAR}, {1, 0}, 100},
        {"a chain of sites", {SITES(1, 0.5, 0.5)}, {2.0 / 3, 0}, 3000},
        {"a chain of bonds", {BONDS(1, 0.25, 0.4)}, {1 / 2.125, 0}, 3000},
        {"square bonds", {BONDS(2, 0.5, 0.09)}, {0.3, 0}, 1500},
        {"Sierpinski 1", {SIERPINSKI(1)}, {0.6, 0}, 100},
        {"Sierpinski 3", {SIERPINSKI(3)}, {0.216, 0}, 1000},
        {"Sierpinski 2, all", {SIERPINSKI(2), .ensemble = PW_ALL}, {0.36, 0}, 300},
        {"2D sites", {SITES(2, PW_CRITICAL, 0.1)}, {0.3330, 0.0017}, 1500},
        {"3D sites", {SITES(3, PW_CRITICAL, 0.1)}, {0.18314, 0.0009}, 100},
        {"3D sites, r = 0.01", {SITES(3, PW_CRITICAL, 0.01)}, {0.03209, 0.00016}, 1500},
        {"above the threshold", {SITES(3, 0.5, 0)}, {0.1062, 0.0006}, 1000},
    };
    for (size_t i = 0; i < COUNT_OF(KNOWN); i++) {
        pw_result result =
            run_model(KNOWN[i].model, PW_AUTO, 0, KNOWN[i].model.r > 0 ? 0.01 : 0.02);
        double walk_time = last_row(&result)->walk_time;
        harness_assert_agree(KNOWN[i].name, result.conductivity, KNOWN[i].sigma);
        assert_true(walk_time <= KNOWN[i].longest_sensible_time);
        assert_int_equal(result.warning_count, 0);
    }
}

static void the_sierpinski_array_has_its_fraction_of_active_nodes(void **state) {
    (void)state;
    pw_result result = run_model((pw_model){SIERPINSKI(3)}, 10, 20000, 0);
    harness_assert_agree("f_w", last_row(&result)->percolating_fraction,
                         (pw_estimate){(81 - 1) / (2 * 64.0), 0});
}

static void a_target_stops_a_job_soon_after_it_is_met(void **state) {
    (void)state;
    pw_plan plan = harness_plan(2, 0, 20, 0);
    plan.sets = 7;
    plan.target_error = 0.01;
    pw_result result = harness_run(&plan);
    pw_estimate r2 = last_row(&result)->mean_r2;
    assert_true(r2.error <= 0.01 * r2.value && r2.error > 0.009 * r2.value);
    assert_int_equal(last_row(&result)->walks % 7, 0);

    result = run_model((pw_model){SITES(3, 0.5, 1)}, 10, 0, 0.01);
    pw_estimate sigma = result.conductivity;
    assert_true(sigma.error <= 0.01 * sigma.value && sigma.error > 0.008 * sigma.value);

    result = run_model((pw_model){SITES(3, 0.5, 1)}, 10, 0, 0.9);
    assert_int_equal(last_row(&result)->walks, 256);
}

static void a_target_out_of_reach_ends_with_a_warning(void **state) {
    (void)state;
    pw_result result = run_model((pw_model){SITES(3, 0.5, 1)}, 10, 1000, 0.001);
    assert_int_equal(last_row(&result)->walks, 1000);
    assert_true(story_warns(&result, "target_not_reached"));

    result = run_model((pw_model){BONDS(1, 0, 1e-9)}, 2, 0, 0.01); /* it never has a slope */
    assert_true(story_warns(&result, "target_not_reached"));
}

static void the_default_bias_limit_is_below_the_error_bar(void **state) {
    (void)state;
    pw_plan plan = harness_plan(3, 0.1, PW_AUTO, 0);
    for (int i = 1; i < 16; i++) {
        plan.target_error = ldexp(1, -i);
        assert_true(pw_plan_bias_limit(&plan) < plan.target_error);
    }
    plan.target_error = 0;
    plan.clusters = 200000;
    pw_result result = harness_run(&plan);
    assert_true(pw_plan_bias_limit(&plan) < result.conductivity.error / result.conductivity.value);

    plan.clusters = 20000;
    plan.bias_limit = 0.05;
    result = harness_run(&plan);
    assert_true(story_warns(&result, "bias_limit_above_error"));
}

static void doubtful_results_are_warned_of(void **state) {
    (void)state;
    static const struct {
        const char *code;
        pw_model model;
        double walk_time;
        uint64_t clusters;
    } DOUBTFUL[] = {
        {"few_walks", {SITES(2, PW_CRITICAL, 0)}, 1000, 5},
        {"short_walk", {SITES(2, PW_CRITICAL, 0)}, 100, 500},
        {"exponent_drift", {SITES(3, PW_CRITICAL, 0)}, 1000, 10000},
        {"exponent_drift", {SITES(3, PW_CRITICAL, 0)}, 1e4, 1500}, /* of beta/nu, not of d_w */
        {"below_threshold", {SITES(2, 0.59, 0)}, 1e4, 100},
        {"near_threshold", {SITES(2, 0.5927, 0)}, 100, 500},
        {"not_levelled", {SITES(3, PW_CRITICAL, 1e-5)}, 1000, 500},
        {"not_levelled", {SITES(3, PW_CRITICAL, 1e-3)}, 100, 1000},
        {"not_levelled", {SITES(2, 0.6, 0)}, 1000, 2000},
        {"not_levelled", {SITES(3, 0.33, 0)}, 100, 1000},
        {"not_levelled", {SITES(3, 0.38, 0)}, 50, 400}, /* the fall is lost in the noise */
        {"not_levelled", {SIERPINSKI(8)}, 1000, 500},
        {"not_levelled", {BONDS(1, 0.9999, 1e-3)}, 100, 1000}, /* level now, 9% lower in the end */
        {"not_levelled", {SITES(2, 0.9, 0)}, 1, 1000},
    };
    for (size_t i = 0; i < COUNT_OF(DOUBTFUL); i++) {
        pw_result result =
            run_model(DOUBTFUL[i].model, DOUBTFUL[i].walk_time, DOUBTFUL[i].clusters, 0);
        if (!story_warns(&result, DOUBTFUL[i].code))
            fail_msg("case %zu lacks %s", i, DOUBTFUL[i].code);
    }
}

static void sound_results_are_rarely_warned_of(void **state) {
    (void)state;
    pw_plan plans[] = {harness_plan(3, 0.1, 50, 1000), harness_plan(2, 1, 20, 200)};
    int warned = 0;
    for (size_t i = 0; i < COUNT_OF(plans); i++)
        for (plans[i].seed = 1; plans[i].seed <= 100; plans[i].seed++)
            warned += harness_run(&plans[i]).warning_count > 0;
    assert_in_range(warned, 0, 4);
}

static void a_job_without_survivors_fails_before_it_walks(void **state) {
    (void)state;
    static const struct {
        double p, walk_time;
        pw_status status;
    } CASES[] = {{0.55, 1e7, PW_NO_SURVIVORS},
                 {0.57, 1e7, PW_NO_SURVIVORS},
                 {0.58, 1e8, PW_NO_SURVIVORS},
                 {0.58, 1e7, PW_OK},
                 {0.55, 1e6, PW_OK}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        pw_plan plan = harness_plan(2, 0, CASES[i].walk_time, 100);
        pw_job *job = NULL;
        plan.model.p = CASES[i].p;
        assert_int_equal(pw_job_new(&plan, &job), CASES[i].status);
        pw_job_free(job);
        plan.model.ensemble = PW_ALL;
        assert_int_equal(pw_job_new(&plan, &job), PW_OK);
        pw_job_free(job);
    }
}

/* Returns the share of a job's walk time that its trials take, and checks what they show. */
static double search_share(pw_plan plan) {
    double searched = 0, measured = 0;
    pw_job *job = NULL;
    pw_result result;
    assert_int_equal(pw_job_new(&plan, &job), PW_OK);
    assert_false(pw_job_latest_result(job, &result));
    for (pw_chunk chunk; pw_job_next(job, 128, &chunk);) {
        assert_int_equal(pw_job_accept(job, harness_part(&plan, chunk, NULL)), PW_OK);
        *(chunk.stage > 0 ? &searched : &measured) += (double)chunk.count * chunk.walk_time;
        assert_true(pw_job_latest_result(job, &result) && result.conductivity.value > 0);
        assert_int_equal(result.provisional, chunk.stage > 0);
        assert_int_equal(story_warns(&result, "provisional"), chunk.stage > 0);
        assert_true(chunk.stage == 0 || pw_job_share(job) < 0.5);
    }
    pw_job_free(job);
    return searched / (searched + measured);
}

static void the_search_is_short_and_shows_its_trials(void **state) {
    (void)state;
    pw_plan plan = harness_plan(3, 0, PW_AUTO, 0);
    plan.model.p = 0.45;
    plan.target_error = 0.01;
    assert_true(search_share(plan) < 1.0 / 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(known_conductivities_are_met),
        cmocka_unit_test(the_sierpinski_array_has_its_fraction_of_active_nodes),
        cmocka_unit_test(a_target_stops_a_job_soon_after_it_is_met),
        cmocka_unit_test(a_target_out_of_reach_ends_with_a_warning),
        cmocka_unit_test(the_default_bias_limit_is_below_the_error_bar),
        cmocka_unit_test(doubtful_results_are_warned_of),
        cmocka_unit_test(a_job_without_survivors_fails_before_it_walks),
        cmocka_unit_test(the_search_is_short_and_shows_its_trials),
        cmocka_unit_test(sound_results_are_rarely_warned_of),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
