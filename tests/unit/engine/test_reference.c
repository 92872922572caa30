/* The kernels against values from an independent, literal implementation of the paper's walk, and
 * against the plain walker on the systems that those values do not cover. */
#include <math.h>

#include "harness.h"
#include "model/model.h"
#include "plain.h"

enum { MEAN_T, MEAN_R, MEAN_R2, MEAN_MOVES, MEAN_SITES, FRACTION, VALUES };

static const char *const NAMES[VALUES] = {"mean_t",     "mean_r",     "mean_r2",
                                          "mean_moves", "mean_sites", "percolating_fraction"};

struct line {
    pw_model model;
    double walk_time;
    pw_estimate values[VALUES];
};

/* From 2e5 to 1e7 walks each. */
static const struct line REFERENCE[] = {
    {{.dimension = 2, .p = PW_CRITICAL},
     10,
     {{10.18430657, 6e-05},
      {2.874446276, 0.00059},
      {11.6965061, 0.0046},
      {25.0723025, 0.0013},
      {10.3977045, 0.0012},
      {0.5544851, 4.5e-05}}},
    {{.dimension = 2, .p = PW_CRITICAL},
     1000,
     {{1000.193548, 0.00019},
      {15.30274305, 0.0097},
      {328.017497, 0.41},
      {2512.482791, 0.12},
      {175.065409, 0.063},
      {0.4937995, 0.0002}}},
    {{.dimension = 2, .p = PW_CRITICAL},
     10000,
     {{10000.19263, 0.00034},
      {34.17435712, 0.04},
      {1638.235157, 3.8},
      {25163.13112, 1.1},
      {760.70117, 0.49},
      {0.4593292, 0.0004}}},
    {{.dimension = 3, .p = PW_CRITICAL},
     10,
     {{10.22263659, 7e-05},
      {2.136629072, 0.00041},
      {6.2673104, 0.0023},
      {22.4107232, 0.0013},
      {8.8705697, 0.0011},
      {0.2399163, 3.6e-05}}},
    {{.dimension = 3, .p = PW_CRITICAL},
     1000,
     {{1000.25797, 0.00022},
      {8.144554274, 0.0047},
      {88.144003, 0.1},
      {2296.420127, 0.11},
      {142.203219, 0.055},
      {0.1614431, 0.00011}}},
    {{.dimension = 3, .p = PW_CRITICAL},
     10000,
     {{10000.26034, 0.0004},
      {15.02293161, 0.016},
      {299.91326, 0.64},
      {23052.04563, 1},
      {612.62357, 0.43},
      {0.125319, 0.00018}}},
    {{.dimension = 3, .p = PW_CRITICAL, .r = 0.01},
     1000,
     {{1000.691278, 0.0033}, {22.73835779, 0.022}, {611.8459, 1.1}, {2076.39285, 0.3}}},
    {{.dimension = 2, .p = 0.7},
     100,
     {{100.1610113, 0.00016},
      {10.01138211, 0.0057},
      {133.043909, 0.15},
      {283.643089, 0.022},
      {66.970282, 0.019},
      {0.6884492, 8.8e-05}}},
    {{.dimension = 4, .p = PW_CRITICAL},
     1000,
     {{1000.274313, 0.00042},
      {6.033484963, 0.0058},
      {46.62292333, 0.092},
      {2186.308837, 0.17},
      {125.31139, 0.089},
      {0.06615291, 9.8e-05}}},
    {{.dimension = 3, .p = PW_CRITICAL, .ensemble = PW_ALL},
     1000,
     {{1000.207507, 0.00032},
      {4.907628797, 0.0069},
      {47.974794, 0.12},
      {1870.02659, 1},
      {80.27675, 0.11},
      {0.1610703, 0.00022}}},
    {{.dimension = 2, .p = PW_CRITICAL, .percolation = PW_BOND},
     1000,
     {{1000.227418, 0.0003},
      {12.35001336, 0.011},
      {213.726492, 0.38},
      {2237.779016, 0.12},
      {159.269192, 0.078},
      {0.7499209, 0.00053}}},
    {{.dimension = 2, .p = PW_CRITICAL, .percolation = PW_BOND, .lattice = PW_TRIANGULAR},
     1000,
     {{1000.379868, 0.00059},
      {10.38517827, 0.012},
      {151.1953767, 0.35},
      {1581.08222, 0.15},
      {129.9339633, 0.083},
      {0.7477362, 0.00069}}},
    {{.dimension = 2, .p = PW_CRITICAL, .r = 0.01, .percolation = PW_BOND},
     1000,
     {{1001.038169, 0.0063}, {18.01573945, 0.018}, {421.4786167, 0.82}, {2018.838937, 0.3}}},
    {{.dimension = 3, .p = PW_CRITICAL, .r = 0.01, .start = PW_EQUILIBRIUM},
     1000,
     {{1000.685585, 0.0032}, {22.64984369, 0.022}, {607.381005, 1.1}, {2078.481955, 0.3}}},
};

/* Crowded lattices reach the sites with many neighbours, which are rare at threshold. */
static const struct line OTHERS[] = {
    {.model = {.dimension = 1, .p = 0.9}, .walk_time = 20},
    {.model = {.dimension = 1, .p = 0.5, .r = 0.1}, .walk_time = 20},
    {.model = {.dimension = 2, .p = 0.3, .r = 1e-4, .percolation = PW_BOND}, .walk_time = 100},
    {.model = {.dimension = 2, .p = 0.2, .r = 1e-4, .start = PW_EQUILIBRIUM}, .walk_time = 100},
    {.model = {.dimension = 2, .p = 0.4, .percolation = PW_BOND, .ensemble = PW_ALL},
     .walk_time = 30},
    {.model = {.dimension = 2, .p = 0.5, .ensemble = PW_ALL}, .walk_time = 30},
    {.model = {.dimension = 2, .p = 0.8, .percolation = PW_BOND, .lattice = PW_TRIANGULAR},
     .walk_time = 10},
    {.model =
         {.dimension = 2, .p = 0.3, .r = 0.1, .percolation = PW_BOND, .lattice = PW_TRIANGULAR},
     .walk_time = 20},
    {.model = {.dimension = 3, .p = 0.8}, .walk_time = 5},
    {.model = {.dimension = 3, .p = 0.3, .r = 0.2}, .walk_time = 10},
    {.model = {.dimension = 3, .p = 0.2, .r = 0.05, .percolation = PW_BOND}, .walk_time = 20},
    {.model = {.dimension = 3, .p = PW_CRITICAL, .percolation = PW_BOND}, .walk_time = 30},
    {.model = {.dimension = 4, .p = 0.8}, .walk_time = 2},
    {.model = {.dimension = 4, .p = 0.3, .r = 0.05}, .walk_time = 5},
    {.model = {.dimension = 5, .p = PW_CRITICAL}, .walk_time = 10},
    {.model = {.dimension = 5, .p = 0.2, .r = 0.05, .percolation = PW_BOND}, .walk_time = 3},
    {.model = {.dimension = 6, .p = PW_CRITICAL, .percolation = PW_BOND}, .walk_time = 8},
    {.model = {.dimension = 6, .p = 0.8}, .walk_time = 1},
    {.model = {.dimension = 6, .p = 0.2, .r = 0.2}, .walk_time = 1.5},
};

static pw_plan plan_for(const struct line *line, uint64_t clusters) {
    pw_plan plan = harness_plan(line->model.dimension, 0, line->walk_time, clusters);
    plan.model = line->model;
    plan.model.p = pw_model_p(&line->model);
    plan.model.laps = 1;
    return plan;
}

static struct line measured(const struct line *line, pw_time_row row) {
    return (struct line){line->model,
                         line->walk_time,
                         {row.mean_t, row.mean_r, row.mean_r2, row.mean_moves, row.mean_sites,
                          row.percolating_fraction}};
}

static struct line by_plain_walker(const struct line *line, uint64_t clusters, double bias) {
    pw_plan plan = plan_for(line, clusters);
    return measured(line, plain_run(&plan, bias).row);
}

static struct line by_engine(const struct line *line, uint64_t clusters) {
    pw_plan plan = plan_for(line, clusters);
    pw_result result = harness_run(&plan);
    return measured(line, result.times[result.time_count - 1]);
}

static struct line by_kernel(kernel_factory *factory, const struct line *line, uint64_t clusters) {
    pw_plan plan = plan_for(line, clusters);
    pw_result result = harness_run_on(factory, &plan);
    return measured(line, result.times[result.time_count - 1]);
}

static void assert_lines_agree(struct line found, const struct line *expected) {
    for (int i = 0; i < (expected->model.r > 0 ? MEAN_SITES : VALUES); i++)
        harness_assert_agree(NAMES[i], found.values[i], expected->values[i]);
}

static void engine_meets_every_reference_line(void **state) {
    (void)state;
    for (const struct line *line = REFERENCE; line < REFERENCE + COUNT_OF(REFERENCE); line++)
        assert_lines_agree(by_engine(line, (uint64_t)(3e5 / sqrt(line->walk_time))), line);
}

/* Rows for shorter times keep the walks that turn out finite only later. */
static void shorter_times_meet_the_reference_too(void **state) {
    (void)state;
    for (const struct line *line = REFERENCE; line <= REFERENCE + 3; line += 3) {
        pw_plan plan = plan_for(line, 10000);
        plan.walk_time = 1000;
        pw_result result = harness_run(&plan);
        assert_true(result.times[3].walk_time == line->walk_time);
        assert_true(result.times[3].walks > plan.clusters);
        assert_lines_agree(measured(line, result.times[3]), line);
    }
}

static void plain_walker_meets_the_reference(void **state) {
    (void)state;
    for (const struct line *line = REFERENCE; line < REFERENCE + COUNT_OF(REFERENCE); line++)
        if (line->walk_time <= 1000)
            assert_lines_agree(
                by_plain_walker(line, (uint64_t)(1e5 / pow(line->walk_time, 0.8)), 1), line);
}

static void a_biased_direction_misses_the_reference(void **state) {
    (void)state;
    struct line wrong = by_plain_walker(&REFERENCE[0], 20000, 1.5);
    assert_true(harness_distance(wrong.values[MEAN_R2], REFERENCE[0].values[MEAN_R2]) > 4);
}

static void engine_agrees_with_the_plain_walker(void **state) {
    (void)state;
    for (const struct line *line = OTHERS; line < OTHERS + COUNT_OF(OTHERS); line++) {
        struct line expected = by_plain_walker(line, 10000, 1);
        assert_lines_agree(by_engine(line, 20000), &expected);
    }
}

static bool traps_can_walk(const pw_model *model) {
    return model->r > 0 && (model->dimension == 2 || model->dimension == 3);
}

/* The traps' kernel is exact for any r, and these make far more leaks than a job would give it. */
static void traps_meet_the_reference_and_the_plain_walker(void **state) {
    (void)state;
    for (const struct line *line = REFERENCE; line < REFERENCE + COUNT_OF(REFERENCE); line++)
        if (traps_can_walk(&line->model))
            assert_lines_agree(by_kernel(pw_trap_portable, line, 5000), line);
    for (const struct line *line = OTHERS; line < OTHERS + COUNT_OF(OTHERS); line++) {
        if (!traps_can_walk(&line->model))
            continue;
        struct line expected = by_plain_walker(line, 20000, 1);
        assert_lines_agree(by_kernel(pw_trap_portable, line, 20000), &expected);
    }
}

/* Here leaks are as rare as in a job, so most moves are made in rounds. */
static void traps_agree_with_the_other_kernel_at_small_r(void **state) {
    (void)state;
    struct line line = {.model = {.dimension = 3, .p = 0.2, .r = 2e-4}, .walk_time = 2e4};
    struct line expected = by_kernel(pw_mixture_portable, &line, 1000);
    assert_lines_agree(by_engine(&line, 4000), &expected);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(engine_meets_every_reference_line),
        cmocka_unit_test(shorter_times_meet_the_reference_too),
        cmocka_unit_test(plain_walker_meets_the_reference),
        cmocka_unit_test(a_biased_direction_misses_the_reference),
        cmocka_unit_test(engine_agrees_with_the_plain_walker),
        cmocka_unit_test(traps_meet_the_reference_and_the_plain_walker),
        cmocka_unit_test(traps_agree_with_the_other_kernel_at_small_r),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
