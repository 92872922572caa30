/* Building a medium: what is refused, its facts, exact connectivity, and where walks start. */
#include <math.h>
#include <string.h>

#include "composite.h"
#include "image/sealed.h"

static struct random seeded(void) {
    return pw_seeds_for(1, 0, 0, 0, 0).moves;
}

static void assert_refused(pw_medium_layout layout) {
    pw_medium *medium = NULL;
    assert_int_equal(pw_medium_new(&layout, &medium), PW_INVALID);
    assert_null(medium);
    assert_true(pw_medium_memory(&layout) == SIZE_MAX);
}

#define ASSERT_REFUSED_WITH(change)                                                                \
    do {                                                                                           \
        pw_medium_layout layout = composite_new(PW_MIRROR, 4, 4, 4).layout;                        \
        change;                                                                                    \
        assert_refused(layout);                                                                    \
    } while (0)

static void senseless_layouts_are_refused(void **state) {
    (void)state;
    ASSERT_REFUSED_WITH(layout.dimension = 0);
    ASSERT_REFUSED_WITH(layout.dimension = 4);
    ASSERT_REFUSED_WITH(layout.shape[1] = 0);
    ASSERT_REFUSED_WITH(layout.shape[0] = layout.shape[1] = layout.shape[2] = 1U << 22);
    ASSERT_REFUSED_WITH(layout.dimension = 1; layout.shape[0] = PW_MAX_SIDE + 1);
    ASSERT_REFUSED_WITH(layout.spacing[2] = 0);
    ASSERT_REFUSED_WITH(layout.spacing[2] = NAN);
    ASSERT_REFUSED_WITH(layout.spacing[2] = 2 * PW_MAX_ASPECT);
    ASSERT_REFUSED_WITH(layout.phases = 0);
    ASSERT_REFUSED_WITH(layout.phases = PW_MAX_PHASES + 1);
    ASSERT_REFUSED_WITH(layout.sigma[0] = -1);
    ASSERT_REFUSED_WITH(layout.sigma[0] = INFINITY);
    ASSERT_REFUSED_WITH(layout.sigma[0] = PW_MIN_R / 2);
}

static void filling_is_checked_and_may_come_in_any_order(void **state) {
    (void)state;
    pw_medium_layout layout = composite_new(PW_MIRROR, 2, 4, 0).layout;
    const uint8_t ones[] = {1, 1, 1};
    const uint8_t unknown[] = {2};
    pw_medium *medium = NULL;
    assert_int_equal(pw_medium_new(&layout, &medium), PW_OK);
    assert_int_equal(pw_medium_fill(medium, 6, ones, 3), PW_INVALID);
    assert_int_equal(pw_medium_fill(medium, UINT64_MAX, ones, 3), PW_INVALID);
    assert_int_equal(pw_medium_fill(medium, 0, unknown, 1), PW_INVALID);
    assert_int_equal(pw_medium_fill(medium, 5, ones, 3), PW_OK);
    assert_int_equal(pw_medium_fill(medium, 3, ones, 3), PW_OK);
    assert_int_equal(pw_medium_seal(medium, NULL, NULL), PW_OK);
    assert_true(pw_medium_fraction(medium, 0) == 0.375 && pw_medium_fraction(medium, 1) == 0.625);
    assert_int_equal(pw_medium_fill(medium, 0, ones, 1), PW_INVALID);
    assert_int_equal(pw_medium_seal(medium, NULL, NULL), PW_INVALID);
    pw_medium_free(medium);
}

static bool stop_at_zero(void *context) {
    return --*(int *)context == 0;
}

/* Stops at the first question, then at the second, and so on through every part of the work. */
static void sealing_can_be_stopped_at_any_point(void **state) {
    (void)state;
    pw_medium_layout layout = composite_new(PW_MIRROR, 1, 1, 1).layout;
    layout.shape[0] = layout.shape[1] = layout.shape[2] = 72;
    pw_status status = PW_STOPPED;
    int stops = 0;
    while (status == PW_STOPPED) {
        pw_medium *medium = NULL;
        int questions = ++stops;
        assert_int_equal(pw_medium_new(&layout, &medium), PW_OK);
        status = pw_medium_seal(medium, stop_at_zero, &questions);
        assert_int_equal(status, questions == 0 ? PW_STOPPED : PW_OK);
        pw_medium_free(medium);
    }
    assert_true(stops > 5);
}

static uint64_t fingerprint(const struct composite *composite) {
    pw_medium *medium = composite_seal(composite);
    uint64_t found = pw_medium_facts(medium)->fingerprint;
    pw_medium_free(medium);
    return found;
}

static void the_fingerprint_covers_what_matters_and_no_more(void **state) {
    (void)state;
    const struct composite plain = composite_new(PW_MIRROR, 3, 5, 0);
    struct composite variants[5] = {plain, plain, plain, plain, composite_new(PW_MIRROR, 5, 3, 0)};
    variants[0].phases[14] = 1;
    variants[1].layout.sigma[1] = 2;
    variants[2].layout.spacing[1] = 2;
    variants[3].layout.boundary = PW_PERIODIC;
    for (size_t i = 0; i < COUNT_OF(variants); i++)
        assert_true(fingerprint(&variants[i]) != fingerprint(&plain));

    struct composite same = plain;
    same.layout.spacing[2] = same.layout.sigma[2] = 7;
    assert_true(fingerprint(&same) == fingerprint(&plain));
}

/* Returns the axes that percolate, as bits. */
static unsigned assert_matches_search(const struct composite *composite) {
    struct composite_truth truth = composite_search(composite);
    pw_medium *medium = composite_seal(composite);
    const struct medium_facts *facts = pw_medium_facts(medium);
    assert_memory_equal(facts->percolates, truth.percolates, sizeof truth.percolates);
    assert_true(fabs(facts->walked_sigma - truth.open_sigma) < 1e-9);
    for (int a = 0; a < composite->layout.dimension; a++)
        assert_true(fabs(facts->connected_fraction[a] - truth.connected_fraction[a]) < 1e-9);
    assert_true(pw_medium_held(medium) <= pw_medium_memory(&composite->layout));
    pw_medium_free(medium);
    return (unsigned)(truth.percolates[0] | truth.percolates[1] << 1 | truth.percolates[2] << 2);
}

static void connectivity_matches_a_search_of_random_images(void **state) {
    (void)state;
    static const double threshold[] = {0.9, 0.59, 0.33};
    struct random random = seeded();
    int verdicts[2][8] = {{0}};
    for (int trial = 0; trial < 6000; trial++) {
        int dimension = 1 + trial % 3;
        uint32_t side[3] = {0};
        for (int a = 0; a < dimension; a++)
            side[a] = 1 + random_below(&random, dimension == 3 ? 9 : 24);
        pw_boundary boundary = trial % 2 ? PW_PERIODIC : PW_MIRROR;
        struct composite composite = composite_new(boundary, side[0], side[1], side[2]);
        composite.layout.phases = 4;
        double conducting = threshold[dimension - 1] + 0.3 * (random_uniform(&random) - 0.5);
        composite_scatter(&composite, 1 - conducting, &random);
        verdicts[boundary][assert_matches_search(&composite)]++;
    }
    for (int axes = 0; axes < 8; axes++)
        assert_true(verdicts[PW_MIRROR][axes] > 10 && verdicts[PW_PERIODIC][axes] > 10);
}

/* Each axis in turn is the one that the sweep follows. */
static void connectivity_matches_a_search_of_long_images(void **state) {
    (void)state;
    static const uint32_t shapes[][3] = {{260, 5, 6}, {5, 260, 6}, {5, 6, 260}, {1, 170, 190}};
    struct random random = seeded();
    for (size_t i = 0; i < 2 * COUNT_OF(shapes); i++) {
        const uint32_t *side = shapes[i / 2];
        struct composite composite =
            composite_new(i % 2 ? PW_PERIODIC : PW_MIRROR, side[0], side[1], side[2]);
        composite_scatter(&composite, side[0] == 1 ? 0.41 : 0.6, &random);
        assert_true(assert_matches_search(&composite) != 0);
    }
}

static struct composite drawn(pw_boundary boundary, const char *const *rows, uint32_t count) {
    struct composite composite = composite_new(boundary, count, (uint32_t)strlen(rows[0]), 0);
    for (uint32_t row = 0; row < count; row++)
        for (uint32_t column = 0; rows[row][column]; column++)
            *composite_at(&composite, row, column, 0) = rows[row][column] == '#';
    return composite;
}

static void a_periodic_component_must_wind(void **state) {
    (void)state;
    static const char *const crossing[] = {"#....", "###..", "..#..", "..#.."};
    struct composite composite = drawn(PW_MIRROR, crossing, COUNT_OF(crossing));
    assert_int_equal(assert_matches_search(&composite), 1);
    composite.layout.boundary = PW_PERIODIC;
    assert_int_equal(assert_matches_search(&composite), 0);

    /* It goes twice round axis 0 for once round axis 1, so parities alone would miss axis 0. */
    static const char *const helix[] = {"##..##..", ".##..##.", "..##..##", "#..##..#"};
    composite = drawn(PW_PERIODIC, helix, COUNT_OF(helix));
    assert_int_equal(assert_matches_search(&composite), 3);
}

/* A pore far larger than the flood's stack, beside a channel that keeps the image conducting. */
static void a_large_closed_pore_is_left_out(void **state) {
    (void)state;
    struct composite composite = composite_new(PW_MIRROR, 30, 30, 30);
    for (uint32_t page = 0; page < 30; page++)
        for (uint32_t row = 2; row < 29; row++)
            memset(composite_at(&composite, page, row, 1), page % 29 != 0, 28);
    memset(composite_at(&composite, 0, 0, 0), 1, 30);
    assert_int_equal(assert_matches_search(&composite), 4);

    pw_medium *medium = composite_seal(&composite);
    assert_true(fabs(pw_medium_facts(medium)->walked_sigma - 1 / 900.0) < 1e-9);
    assert_true(fabs(pw_medium_facts(medium)->mean_sigma - (30 + 28 * 27 * 28) / 27000.0) < 1e-6);
    pw_medium_free(medium);
}

/* Pearson's test over every voxel, in a shape whose bricks are padded. */
static void assert_starts_follow_sigma(int phases, double least) {
    enum { DRAWS = 400000 };
    static int hits[COMPOSITE_MOST_VOXELS];
    struct random random = seeded();
    struct composite composite = composite_new(PW_PERIODIC, 2, 31, 33);
    composite.layout.phases = phases;
    for (int phase = 0; phase < phases; phase++)
        composite.layout.sigma[phase] = least + (double)phase / phases;
    composite_scatter(&composite, 0.01, &random);
    pw_medium *medium = composite_seal(&composite);

    memset(hits, 0, sizeof hits);
    for (int i = 0; i < DRAWS; i++) {
        uint32_t x[3];
        uint32_t cell = pw_grid_draw(&medium->grid, &random, x);
        const uint8_t *voxel = composite_at(&composite, x[0], x[1], x[2]);
        assert_int_equal(grid_grade(&medium->grid, cell), medium->grid.grades.of_phase[*voxel]);
        hits[voxel - composite.phases]++;
    }

    double voxels = (double)composite_voxels(&composite);
    double chi2 = 0;
    int terms = 0;
    for (size_t i = 0; i < composite_voxels(&composite); i++) {
        double sigma = composite.layout.sigma[composite.phases[i]];
        double expected = DRAWS * sigma / (voxels * medium->facts.mean_sigma);
        assert_true(sigma > 0 || hits[i] == 0);
        chi2 += sigma > 0 ? (hits[i] - expected) * (hits[i] - expected) / expected : 0;
        terms += sigma > 0;
    }
    assert_true(fabs(chi2 - terms) < 4 * sqrt(2.0 * terms));
    pw_medium_free(medium);
}

static void starts_are_in_proportion_to_sigma(void **state) {
    (void)state;
    assert_starts_follow_sigma(2, 0);
    assert_starts_follow_sigma(4, 0);
    assert_starts_follow_sigma(9, 0.1);
    assert_starts_follow_sigma(PW_MAX_PHASES, 0.1);
}

static void a_thousand_cubed_is_promised_under_two_and_a_half_bytes_a_voxel(void **state) {
    (void)state;
    static const uint32_t shapes[][3] = {
        {1000, 1000, 1000}, {1, 30001, 30001}, {9001, 9001, 11}, {255, 255, 15001}};
    pw_medium_layout layout = composite_new(PW_PERIODIC, 1, 1, 1).layout;
    layout.phases = PW_MAX_PHASES;
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        memcpy(layout.shape, shapes[i], sizeof layout.shape);
        assert_true((double)pw_medium_memory(&layout) < 2.3 * (double)volume_voxels(&layout));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(senseless_layouts_are_refused),
        cmocka_unit_test(filling_is_checked_and_may_come_in_any_order),
        cmocka_unit_test(sealing_can_be_stopped_at_any_point),
        cmocka_unit_test(the_fingerprint_covers_what_matters_and_no_more),
        cmocka_unit_test(connectivity_matches_a_search_of_random_images),
        cmocka_unit_test(connectivity_matches_a_search_of_long_images),
        cmocka_unit_test(a_periodic_component_must_wind),
        cmocka_unit_test(a_large_closed_pore_is_left_out),
        cmocka_unit_test(starts_are_in_proportion_to_sigma),
        cmocka_unit_test(a_thousand_cubed_is_promised_under_two_and_a_half_bytes_a_voxel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
