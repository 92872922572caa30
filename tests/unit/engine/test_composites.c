/* Whole jobs on the small images that have tripped users of other tools, with the default search
 * for a walk time. Every expected value is exact.
 */
#include <math.h>
#include <string.h>

#include "composite.h"

static pw_result measure_at(const struct composite *composite, double walk_time) {
    pw_medium *medium = composite_seal(composite);
    pw_plan plan = composite_plan(medium, walk_time, 8, 0);
    plan.target_error = 0.02;
    pw_result result = harness_run(&plan);
    pw_medium_free(medium);
    return result;
}

static pw_result measure(const struct composite *composite) {
    return measure_at(composite, PW_AUTO);
}

static void assert_about(pw_estimate found, double expected) {
    harness_assert_agree("axis", found, (pw_estimate){expected, 0});
    assert_true(found.error <= 0.0201 * found.value);
}

static void assert_blocked(const pw_axis *axis) {
    assert_false(axis->percolates);
    assert_true(axis->conductivity.value == 0 && axis->conductivity.error == 0);
    assert_true(isnan(axis->tortuosity.value));
}

static bool warns_of(const pw_result *result, const char *code) {
    for (int i = 0; i < result->warning_count; i++)
        if (!strcmp(result->warnings[i].code, code))
            return true;
    return false;
}

/* Sets the box from `low` up to but not including `high`. */
static void paint(struct composite *composite, const uint32_t low[3], const uint32_t high[3],
                  uint8_t phase) {
    for (uint32_t page = low[0]; page < high[0]; page++)
        for (uint32_t row = low[1]; row < high[1]; row++)
            memset(composite_at(composite, page, row, low[2]), phase, high[2] - low[2]);
}

#define AT(...) ((const uint32_t[]){__VA_ARGS__})

/* A channel along axis 1, with a section of 2 x 3 in a face of 5 x 9. */
static struct composite channel(void) {
    struct composite composite = composite_new(PW_MIRROR, 5, 7, 9);
    paint(&composite, AT(1, 0, 1), AT(3, 7, 4), 1);
    return composite;
}

/* Slabs of sigma 10 and 1, stacked along axis 0. */
static struct composite slabs(pw_boundary boundary, uint32_t thickness) {
    struct composite composite = composite_new(boundary, 2 * thickness, 3, 4);
    composite.layout.sigma[0] = 10;
    paint(&composite, AT(0, 0, 0), AT(thickness, 3, 4), 1);
    return composite;
}

static void all_pore_has_tortuosity_one(void **state) {
    (void)state;
    struct composite composite = composite_new(PW_MIRROR, 4, 5, 6);
    composite.layout.sigma[0] = 3e-7;
    pw_result result = measure(&composite);
    for (int a = 0; a < 3; a++) {
        assert_about(result.axes[a].tortuosity, 1);
        assert_about(result.axes[a].conductivity, 3e-7);
    }
}

static void slabs_add_in_series_and_in_parallel(void **state) {
    (void)state;
    for (pw_boundary boundary = PW_MIRROR; boundary <= PW_PERIODIC; boundary++) {
        struct composite composite = slabs(boundary, 3);
        pw_result result = measure(&composite);
        assert_about(result.axes[0].conductivity, 20.0 / 11);
        assert_about(result.axes[1].conductivity, 5.5);
        assert_about(result.axes[2].conductivity, 5.5);
        assert_int_equal(result.warning_count, 0);
    }
}

static void a_straight_channel_conducts_along_its_own_axis_alone(void **state) {
    (void)state;
    struct composite composite = channel();
    pw_result result = measure(&composite);
    assert_blocked(&result.axes[0]);
    assert_about(result.axes[1].tortuosity, 1);
    assert_about(result.axes[1].formation_factor, 45.0 / 6);
    assert_blocked(&result.axes[2]);
}

static void a_dead_end_conducts_nowhere(void **state) {
    (void)state;
    struct composite composite = channel();
    paint(&composite, AT(0, 6, 0), AT(5, 7, 9), 0);
    pw_result result = measure(&composite);
    for (int a = 0; a < 3; a++)
        assert_blocked(&result.axes[a]);
    assert_true(warns_of(&result, "no_conducting_axis"));
}

static void a_wall_blocks_one_axis(void **state) {
    (void)state;
    struct composite composite = composite_new(PW_PERIODIC, 4, 4, 5);
    paint(&composite, AT(0, 0, 1), AT(4, 4, 5), 1);
    pw_result result = measure(&composite);
    assert_about(result.axes[0].conductivity, 0.8);
    assert_about(result.axes[1].conductivity, 0.8);
    assert_blocked(&result.axes[2]);
}

static void closed_pores_change_the_tortuosity_but_not_the_conductivity(void **state) {
    (void)state;
    struct composite composite = channel();
    pw_result filled = measure(&composite);
    for (uint32_t row = 0; row < 7; row += 2)
        paint(&composite, AT(1, row, 5), AT(4, row + 1, 8), 1);
    pw_result open = measure(&composite);
    assert_true(open.axes[1].conductivity.value == filled.axes[1].conductivity.value);
    assert_about(open.axes[1].tortuosity, (42.0 + 36) / 42);
}

/* A Z: two legs along axis 0, and a crossing along the long sides of the voxels. */
static void spacing_is_honoured(void **state) {
    (void)state;
    struct composite composite = composite_new(PW_MIRROR, 3, 1, 2);
    paint(&composite, AT(0, 0, 0), AT(2, 1, 1), 1);
    paint(&composite, AT(1, 0, 1), AT(3, 1, 2), 1);
    composite.layout.spacing[2] = 25;
    pw_result result = measure(&composite);
    /* Along axis 0, three resistances of 1 and one of 25^2 in series, in a section of two voxels.
     */
    assert_about(result.axes[0].conductivity, 3.0 / 2 / (3 + 625));
    assert_about(result.axes[1].conductivity, 4.0 / 6);
    assert_about(result.axes[2].conductivity, composite_conductivity(&composite, 2, 2));
}

static void a_walk_too_short_to_level_off_is_warned_of(void **state) {
    (void)state;
    struct composite composite = slabs(PW_MIRROR, 30);
    pw_result result = measure_at(&composite, 100);
    assert_true(result.axes[0].conductivity.value > 1.5 * 20 / 11);
    assert_true(warns_of(&result, "not_levelled"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_pore_has_tortuosity_one),
        cmocka_unit_test(slabs_add_in_series_and_in_parallel),
        cmocka_unit_test(a_straight_channel_conducts_along_its_own_axis_alone),
        cmocka_unit_test(a_dead_end_conducts_nowhere),
        cmocka_unit_test(a_wall_blocks_one_axis),
        cmocka_unit_test(closed_pores_change_the_tortuosity_but_not_the_conductivity),
        cmocka_unit_test(spacing_is_honoured),
        cmocka_unit_test(a_walk_too_short_to_level_off_is_warned_of),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
