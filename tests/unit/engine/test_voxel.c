/* The image kernel's own samples, before any estimator: against Kirchhoff's equations and the
 * paper's rates, and the same bits however the walks are run.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "composite.h"
#include "work/part.h"

struct recipe {
    pw_boundary boundary;
    uint32_t shape[3];
    int phases;
    double least_sigma; /* added to phase i's sigma of i */
    double chance_of_zero;
    double spacing[3];
};

/* Every width of cell, dimension and boundary, with axes of 1 and 2 and bricks that are padded. */
static const struct recipe recipes[] = {
    {PW_MIRROR, {4, 5, 6}, 2, 0, 0.35, {1, 1, 1}},
    {PW_PERIODIC, {6, 8, 17}, 2, 0, 0.4, {1, 1, 1}},
    {PW_PERIODIC, {7, 6, 5}, 2, 0, 0.3, {3, 2, 5}},
    {PW_MIRROR, {2, 1, 6}, 2, 0.1, 0.5, {1, 1.5, 1}},
    {PW_PERIODIC, {1, 2, 9}, 4, 0, 0.1, {1, 1, 1}},
    {PW_PERIODIC, {8, 7, 0}, 12, 0, 0.15, {0.002, 0.001, 0}},
    {PW_MIRROR, {4, 4, 4}, 40, 0, 0.2, {1, 1, 1}},
    {PW_PERIODIC, {16, 16, 16}, PW_MAX_PHASES, 1, 1.0 / PW_MAX_PHASES, {1, 1, 1}},
    {PW_PERIODIC, {9, 6, 1}, 2, 0, 0.2, {1, 1, 1}},
    {PW_MIRROR, {5, 0, 0}, 3, 0.5, 0.3, {7, 0, 0}},
};

static struct composite cook(const struct recipe *recipe) {
    struct random random = pw_seeds_for(1, 0, 0, 0, 0).moves;
    struct composite composite =
        composite_new(recipe->boundary, recipe->shape[0], recipe->shape[1], recipe->shape[2]);
    composite.layout.phases = recipe->phases;
    for (int phase = 0; phase < recipe->phases; phase++)
        composite.layout.sigma[phase] += recipe->least_sigma;
    memcpy(composite.layout.spacing, recipe->spacing, sizeof recipe->spacing);
    composite_scatter(&composite, recipe->chance_of_zero, &random);
    return composite;
}

static pw_part *walk_all(const pw_plan *plan) {
    return harness_part(plan, (pw_chunk){0, plan->walk_time, 0, plan->clusters}, NULL);
}

static double block_mean(const struct tally *tally, int row, int block, int quantity) {
    const struct tally_cell *cell = &tally->rows[row].blocks[block];
    return fixed_value(cell->sum[quantity]) / (double)cell->units;
}

static double row_time(const struct tally *tally, int row) {
    return tally->shape.scales[row] + block_mean(tally, row, 0, Q_EXCESS);
}

/* A quantity's growth per unit time up to a row, from the one before it or from the start, times
 * `scale`. The error is from the scatter of the blocks. */
static pw_estimate growth(const struct tally *tally, int row, bool from_start, int quantity,
                          double scale) {
    double span = row_time(tally, row) - (from_start ? 0 : row_time(tally, row - 1));
    double values[TALLY_BLOCKS];
    double mean = 0;
    for (int block = 0; block < TALLY_BLOCKS; block++) {
        double before = from_start ? 0 : block_mean(tally, row - 1, block, quantity);
        values[block] = scale * (block_mean(tally, row, block, quantity) - before) / span;
        mean += values[block] / TALLY_BLOCKS;
    }
    double squares = 0;
    for (int block = 0; block < TALLY_BLOCKS; block++)
        squares += (values[block] - mean) * (values[block] - mean);
    return (pw_estimate){mean, sqrt(squares / TALLY_BLOCKS / (TALLY_BLOCKS - 1))};
}

static void assert_obeys_kirchhoff(const struct composite *composite, int laps, uint64_t walks) {
    static const int axes[][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};
    pw_medium *medium = composite_seal(composite);
    pw_plan plan = composite_plan(medium, 200, laps, walks);
    pw_part *part = walk_all(&plan);
    const struct tally *tally = part->tally;
    struct composite_truth truth = composite_search(composite);

    for (int i = 0; i < 6; i++) {
        if (axes[i][1] >= composite->layout.dimension)
            continue;
        pw_estimate found =
            growth(tally, tally->shape.row_count - 1, false, Q_X00 + i, truth.open_sigma / 2);
        double expected = composite_conductivity(composite, axes[i][0], axes[i][1]);
        harness_assert_agree("conductivity", found, (pw_estimate){expected, 0});
        assert_true(i >= 3 || found.error < 0.02 * expected);
    }
    /* Walkers start in their steady state, so these hold from the very first row. */
    for (int row = 0; row < tally->shape.row_count; row += tally->shape.row_count - 1) {
        harness_assert_agree("moves", growth(tally, row, true, Q_MOVES, 1),
                             (pw_estimate){truth.move_rate, 0});
        for (int a = 0; a < 3; a++)
            harness_assert_agree("control", growth(tally, row, true, Q_C0 + a, 1),
                                 (pw_estimate){0, 0});
    }
    pw_part_free(part);
    pw_medium_free(medium);
}

static void late_slopes_obey_kirchhoff(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(recipes); i++) {
        struct composite composite = cook(&recipes[i]);
        assert_obeys_kirchhoff(&composite, i % 2 ? 8 : 1, i % 2 ? 3200 : 32000);
    }
}

/* Stripes on the diagonal conduct along it alone, so the off-diagonal term is as large as any. */
static void stripes_give_an_off_diagonal_term(void **state) {
    (void)state;
    struct composite composite = composite_new(PW_PERIODIC, 5, 5, 0);
    for (uint32_t i = 0; i < 15; i++)
        *composite_at(&composite, i / 3, (i / 3 + i % 3) % 5, 0) = 1;
    assert_true(fabs(composite_conductivity(&composite, 0, 1) - 0.2) < 1e-6);
    assert_obeys_kirchhoff(&composite, 8, 3200);
}

static void a_uniform_medium_moves_at_every_step_and_reaches_ties(void **state) {
    (void)state;
    for (uint32_t dimension = 1; dimension <= 3; dimension++) {
        struct composite composite =
            composite_new(PW_MIRROR, 3, dimension > 1 ? 2 : 0, dimension > 2 ? 1 : 0);
        composite.layout.sigma[0] = 5;
        pw_medium *medium = composite_seal(&composite);
        pw_plan plan = composite_plan(medium, 100, 3, 640);
        pw_part *part = walk_all(&plan);
        for (int row = 0; row < part->tally->shape.row_count; row++) {
            assert_true(block_mean(part->tally, row, 0, Q_EXCESS) == 0);
            assert_true(block_mean(part->tally, row, 0, Q_MOVES) ==
                        2 * dimension * part->tally->shape.scales[row]);
            harness_assert_agree("R^2", growth(part->tally, row, true, Q_R2, 1),
                                 (pw_estimate){2 * dimension, 0});
        }
        pw_part_free(part);
        pw_medium_free(medium);
    }
}

static void laps_halve_the_variance_of_the_slope_for_the_same_moves(void **state) {
    (void)state;
    struct composite composite = cook(&recipes[0]);
    pw_medium *medium = composite_seal(&composite);
    double variance[2] = {0};
    for (int i = 0; i < 2 * 10; i++) {
        int laps = i % 2 ? 8 : 1;
        pw_plan plan = composite_plan(medium, 20, laps, (uint64_t)(5120 / laps));
        plan.seed = (uint64_t)i;
        pw_part *part = walk_all(&plan);
        for (int a = 0; a < 3; a++) {
            pw_estimate slope =
                growth(part->tally, part->tally->shape.row_count - 1, false, Q_X00 + a, 1);
            variance[i % 2] += slope.error * slope.error;
        }
        pw_part_free(part);
    }
    /* Gaussian walks give about 2, and each sum is good to 3.3%. */
    assert_true(variance[0] / variance[1] > 2 * (1 - 4 * 0.047));
    pw_medium_free(medium);
}

/* Walks chunks of `size` one by one, interrupted as often as can be, and joins their parts. */
static pw_bytes walk_in_pieces(const pw_plan *plan, pw_cpu cpu, uint64_t size, uint64_t effort) {
    pw_worker_options options = pw_worker_options_default();
    options.cpu = cpu;
    pw_worker *walker = NULL;
    assert_int_equal(pw_worker_new(plan, &options, &walker), PW_OK);
    pw_part *whole = NULL;
    for (uint64_t first = 0; first < plan->clusters; first += size) {
        assert_int_equal(pw_worker_feed(walker, (pw_chunk){0, plan->walk_time, first, size}),
                         PW_OK);
        while (!pw_worker_idle(walker))
            assert_int_equal(pw_worker_run(walker, effort), PW_OK);
        pw_part *part = pw_worker_take(walker);
        if (whole) {
            assert_int_equal(pw_part_join(whole, part), PW_OK);
            pw_part_free(part);
        } else {
            whole = part;
        }
    }
    pw_bytes bytes;
    assert_int_equal(pw_part_save(whole, &bytes), PW_OK);
    pw_part_free(whole);
    pw_worker_free(walker);
    return bytes;
}

static void every_path_and_split_gives_the_same_bits(void **state) {
    (void)state;
    static const uint64_t sizes[] = {1, 21, 105};
    for (size_t i = 0; i < COUNT_OF(recipes); i++) {
        struct composite composite = cook(&recipes[i]);
        pw_medium *medium = composite_seal(&composite);
        pw_plan plan = composite_plan(medium, 123.4, i % 2 ? 1 : 3, 105);
        pw_bytes expected = walk_in_pieces(&plan, PW_CPU_PORTABLE, 105, UINT64_MAX);
        for (pw_cpu cpu = PW_CPU_PORTABLE; cpu <= PW_CPU_AVX512; cpu++) {
            for (size_t j = 0; j < COUNT_OF(sizes) && pw_cpu_supported(cpu); j++) {
                pw_bytes found = walk_in_pieces(&plan, cpu, sizes[j], 1);
                assert_int_equal(found.size, expected.size);
                assert_memory_equal(found.data, expected.data, expected.size);
                free(found.data);
            }
        }
        free(expected.data);
        pw_medium_free(medium);
    }
}

/* Every move here is less likely than one level in 2^16, so only the breaking of ties makes it. */
static void the_rarest_moves_keep_their_rate(void **state) {
    (void)state;
    struct composite composite = composite_new(PW_PERIODIC, 2, 0, 0);
    composite.layout.sigma[0] = 5e-6;
    composite.phases[1] = 1;
    pw_medium *medium = composite_seal(&composite);
    pw_plan plan = composite_plan(medium, 2e5, 1, 128);
    pw_part *part = walk_all(&plan);
    pw_estimate rate = growth(part->tally, part->tally->shape.row_count - 1, true, Q_MOVES, 1);
    harness_assert_agree("moves", rate, (pw_estimate){composite_search(&composite).move_rate, 0});
    assert_true(rate.error < 0.06 * rate.value);
    pw_part_free(part);
    pw_medium_free(medium);
}

static void an_endless_walk_hands_control_back(void **state) {
    (void)state;
    struct composite composite = cook(&recipes[0]);
    pw_medium *medium = composite_seal(&composite);
    pw_plan plan = composite_plan(medium, PW_MAX_WALK_TIME, PW_MAX_LAPS, 2);
    pw_worker *walker = NULL;
    assert_int_equal(pw_worker_new(&plan, NULL, &walker), PW_OK);
    assert_int_equal(pw_worker_feed(walker, (pw_chunk){0, plan.walk_time, 0, 2}), PW_OK);
    assert_int_equal(pw_worker_run(walker, 1000000), PW_OK);
    assert_false(pw_worker_idle(walker));
    pw_worker_free(walker);
    pw_medium_free(medium);
}

static void walks_end_at_once_where_nothing_percolates(void **state) {
    (void)state;
    struct composite composite = composite_new(PW_MIRROR, 3, 3, 3);
    for (uint8_t lone_voxel = 0; lone_voxel < 2; lone_voxel++) {
        *composite_at(&composite, 1, 1, 1) = lone_voxel;
        pw_medium *medium = composite_seal(&composite);
        pw_plan plan = composite_plan(medium, PW_MAX_WALK_TIME, 8, 100);
        pw_part *part = walk_all(&plan);
        struct tally_cell total =
            pw_tally_total(&part->tally->rows[part->tally->shape.row_count - 1]);
        assert_int_equal(total.units, 100);
        assert_true(total.sum[Q_R2] == 0 && total.sum[Q_MOVES] == 0);
        pw_part_free(part);
        pw_medium_free(medium);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(late_slopes_obey_kirchhoff),
        cmocka_unit_test(stripes_give_an_off_diagonal_term),
        cmocka_unit_test(a_uniform_medium_moves_at_every_step_and_reaches_ties),
        cmocka_unit_test(laps_halve_the_variance_of_the_slope_for_the_same_moves),
        cmocka_unit_test(every_path_and_split_gives_the_same_bits),
        cmocka_unit_test(the_rarest_moves_keep_their_rate),
        cmocka_unit_test(an_endless_walk_hands_control_back),
        cmocka_unit_test(walks_end_at_once_where_nothing_percolates),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
