/* What a job reports of an image's axes, and the walk time that it picks for one. */
#include "composite.h"
#include "story.h"

#include <math.h>

static pw_result run_image(const struct composite *image, double walk_time) {
    pw_medium *medium = composite_seal(image);
    pw_plan plan = composite_plan(medium, walk_time, walk_time == PW_AUTO ? 8 : 1, 0);
    plan.target_error = 0.01;
    pw_result result = harness_run(&plan);
    pw_medium_free(medium);
    return result;
}

static void assert_exact(const char *what, pw_estimate found, double expected) {
    harness_assert_agree(what, found, (pw_estimate){expected, 0});
}

static void slabs_give_both_means_in_the_users_units(void **state) {
    (void)state;
    struct composite image = composite_new(PW_MIRROR, 10, 3, 0);
    image.layout.sigma[0] = 10;
    for (size_t voxel = 15; voxel < 30; voxel++)
        image.phases[voxel] = 1;
    pw_result result = run_image(&image, PW_AUTO);
    assert_int_equal(result.axis_count, 2);
    assert_exact("across", result.axes[0].conductivity, 20.0 / 11);
    assert_exact("along", result.axes[1].conductivity, 5.5);
    assert_exact("their mean", result.conductivity, (20.0 / 11 + 5.5) / 2);
    assert_exact("tortuosity", result.axes[0].tortuosity, 5.5 * 11 / 20);
    assert_exact("formation factor", result.axes[0].formation_factor, 5.5);
    for (int axis = 0; axis < 2; axis++)
        assert_true(result.axes[axis].conductivity.error <=
                    0.01 * result.axes[axis].conductivity.value);
    assert_true(isnan(result.off_diagonal[0].value));
    assert_int_equal(result.warning_count, 0);
}

/* Few walkers meet the wall early on, so the slope looks level at twice its limit. */
static void a_thin_wall_does_not_fool_the_search(void **state) {
    (void)state;
    struct composite image = composite_new(PW_MIRROR, 40, 0, 0);
    image.layout.sigma[0] = 1;
    image.layout.sigma[1] = 1.0 / 41;
    image.phases[15] = 1;
    assert_exact("auto", run_image(&image, PW_AUTO).conductivity, 0.5);

    pw_result hasty = run_image(&image, 4);
    assert_true(hasty.conductivity.value > 0.75 && story_warns(&hasty, "not_levelled"));
}

static void a_porous_image_agrees_with_kirchhoff(void **state) {
    (void)state;
    struct composite image = composite_new(PW_PERIODIC, 8, 10, 12);
    composite_scatter(&image, 0.4, &(struct random){1, 2, 3, 1});
    pw_result result = run_image(&image, PW_AUTO);
    for (int axis = 0; axis < 3; axis++)
        assert_exact("an axis", result.axes[axis].conductivity,
                     composite_conductivity(&image, axis, axis));
    assert_exact("axes 0 and 2", result.off_diagonal[1], composite_conductivity(&image, 0, 2));
}

static void a_blocked_axis_is_exactly_zero(void **state) {
    (void)state;
    struct composite image = composite_new(PW_PERIODIC, 4, 5, 0);
    for (size_t voxel = 5; voxel < 10; voxel++)
        image.phases[voxel] = 1;
    pw_result result = run_image(&image, PW_AUTO);
    const pw_axis *blocked = &result.axes[0];
    assert_false(blocked->percolates);
    assert_true(blocked->conductivity.value == 0 && blocked->conductivity.error == 0);
    assert_true(isnan(blocked->tortuosity.value) && isnan(blocked->formation_factor.value));
    assert_true(result.off_diagonal[0].value == 0);
    assert_exact("the channel", result.axes[1].tortuosity, 1);
}

static void an_image_that_conducts_nowhere_is_done_at_once(void **state) {
    (void)state;
    struct composite image = composite_new(PW_MIRROR, 3, 3, 3);
    *composite_at(&image, 1, 1, 1) = 1;
    const double walk_times[] = {PW_AUTO, 1e9};
    for (size_t i = 0; i < COUNT_OF(walk_times); i++) {
        pw_result result = run_image(&image, walk_times[i]);
        assert_int_equal(result.times[result.time_count - 1].walks, 0);
        assert_true(result.conductivity.value == 0 && result.axes[2].conductivity.value == 0);
        assert_int_equal(result.warning_count, 1);
        assert_true(story_warns(&result, "no_conducting_axis"));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slabs_give_both_means_in_the_users_units),
        cmocka_unit_test(a_thin_wall_does_not_fool_the_search),
        cmocka_unit_test(a_porous_image_agrees_with_kirchhoff),
        cmocka_unit_test(a_blocked_axis_is_exactly_zero),
        cmocka_unit_test(an_image_that_conducts_nowhere_is_done_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
