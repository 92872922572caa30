/* The multigrid's answers for images, against dense elimination and exact results. */
#include <math.h>
#include <string.h>

#include "multigrid_images.h"
#include "multigrid_networks.h"

/* Below this the dense solve's own rounding shows, where the answer is 0. */
#define NOTHING 1e-26

static void assert_met(const struct image_axis *result, int axis, double target_error) {
    assert_true(result->percolates);
    assert_false(result->stalled);
    assert_true(result->column[axis].error <= target_error * result->column[axis].value);
}

static void assert_equals_dense(const struct test_image *image, double target_error) {
    struct test_solution found = test_image_solve(image, test_image_options(target_error));
    const int dimension = image->problem.dimension;
    for (int axis = 0; axis < dimension; axis++) {
        const struct image_axis *result = &found.axes[axis];
        double exact = test_image_dense(image, axis, axis, NULL);
        if (exact < NOTHING) {
            assert_false(result->percolates);
            assert_true(result->column[axis].value == 0 && result->column[axis].error == 0);
            continue;
        }
        assert_met(result, axis, target_error);
        test_assert_covers(result->column[axis], exact);
        for (int other = 0; other < dimension; other++) {
            if (other == axis)
                continue;
            if (image->problem.boundary == PW_MIRROR)
                assert_true(isnan(result->column[other].value));
            else if (found.axes[other].percolates)
                test_assert_covers(result->column[other],
                                   test_image_dense(image, axis, other, NULL));
            else
                assert_true(result->column[other].value == 0);
        }
    }
}

static void random_images_equal_a_dense_solve(void **state) {
    (void)state;
    static const double targets[] = {1e-4, 1e-1, 1e-4, 1e-2, 1e-7, IMAGE_LEAST_TARGET};
    for (uint64_t seed = 0; seed < 600; seed++) {
        struct random random = test_seeded(seed);
        struct test_image image = test_image_random(seed % 11 ? 150 : 600, &random);
        assert_equals_dense(&image, targets[seed % COUNT_OF(targets)]);
        test_image_free(&image);
    }
}

/* Layers across axis 0 add their resistances along it, and their conductances along the others. */
static void assert_layers(struct test_image *image, double target_error) {
    const struct image_problem *problem = &image->problem;
    size_t layer = image->voxels / problem->shape[0];
    long double resistance = 0, conductance = 0;
    for (uint32_t page = 0; page < problem->shape[0]; page++) {
        memset(image->phases + page * layer, image->phases[page * layer], layer);
        resistance += 1 / (long double)problem->sigma[image->phases[page * layer]][0];
        conductance += problem->sigma[image->phases[page * layer]][0];
    }
    struct test_solution found = test_image_solve(image, test_image_options(target_error));
    for (int axis = 0; axis < problem->dimension; axis++) {
        assert_met(&found.axes[axis], axis, target_error);
        test_assert_covers(
            found.axes[axis].column[axis],
            (double)(axis ? conductance / problem->shape[0] : problem->shape[0] / resistance));
        assert_int_equal(found.axes[axis].connected_voxels, image->voxels);
    }
    test_image_free(image);
}

static void one_thin_barrier_is_not_missed(void **state) {
    (void)state;
    static const double sigmas[] = {1e-2, 1e-4, 1e-8, PW_MIN_R};
    for (size_t trial = 0; trial < 2 * COUNT_OF(sigmas); trial++) {
        struct test_image image = test_image_new(trial % 2 ? PW_PERIODIC : PW_MIRROR, 41, 20, 23);
        test_image_set_sigma(&image, 0, 1);
        test_image_set_sigma(&image, 1, sigmas[trial / 2]);
        image.phases[(size_t)17 * 20 * 23] = 1;
        assert_layers(&image, 1e-4);
    }
}

static void long_plugs_add_their_layers(void **state) {
    (void)state;
    static const uint32_t shapes[][3] = {{1500, 6, 5}, {5000, 3, 0}, {30001, 0, 0}};
    struct random random = test_seeded(1);
    for (size_t trial = 0; trial < 4 * COUNT_OF(shapes); trial++) {
        const uint32_t *shape = shapes[trial / 4];
        struct test_image image =
            test_image_new(trial % 2 ? PW_PERIODIC : PW_MIRROR, shape[0], shape[1], shape[2]);
        test_image_set_sigma(&image, 0, trial / 2 % 2 ? 1e-9 : 0.1);
        test_image_scatter(&image, 3, 0.3, &random);
        assert_layers(&image, 1e-4);
    }
}

/* Doubles cannot hold so long a potential to the digits that such good conductors need. */
static void a_solve_that_stalls_says_so_and_keeps_its_bounds(void **state) {
    (void)state;
    enum { SIDE = 60000 };
    struct random random = test_seeded(3);
    struct test_image image = test_image_new(PW_PERIODIC, SIDE, 0, 0);
    test_image_set_sigma(&image, 0, PW_MIN_R);
    test_image_scatter(&image, 1, 0.1, &random);
    long double resistance = 0;
    for (size_t voxel = 0; voxel < SIDE; voxel++)
        resistance += 1 / (long double)image.problem.sigma[image.phases[voxel]][0];
    struct image_axis found =
        test_image_solve(&image, test_image_options(IMAGE_LEAST_TARGET)).axes[0];
    assert_true(found.stalled);
    assert_true(found.iterations < IMAGE_MOST_ITERATIONS);
    assert_true(found.column[0].error < 1e-3 * found.column[0].value);
    test_assert_covers(found.column[0], (double)(SIDE / resistance));
    test_image_free(&image);
}

/* A single path, to and fro across the image, is a chain of unit links. */
static void a_labyrinth_has_the_resistance_of_its_length(void **state) {
    (void)state;
    enum { ROWS = 201, COLUMNS = 150 };
    struct test_image image = test_image_new(PW_MIRROR, ROWS, COLUMNS, 0);
    size_t length = 0;
    for (size_t row = 0; row < ROWS; row++)
        for (size_t column = 0; column < COLUMNS; column++)
            length += image.phases[row * COLUMNS + column] =
                row % 2 || column == (row % 4 ? COLUMNS - 1 : 0);
    struct image_options options = test_image_options(1e-4);
    options.axes = 1;
    struct test_solution found = test_image_solve(&image, options);
    assert_met(&found.axes[0], 0, 1e-4);
    test_assert_covers(found.axes[0].column[0], (double)ROWS / COLUMNS / (double)length);
    test_image_free(&image);
}

/* Too large for a dense solve, but brackets that hold must overlap. */
static void hard_media_converge_quickly(void **state) {
    (void)state;
    static const struct {
        uint32_t shape[3], grain;
        double poor_share, poor_sigma, spacing;
        int most_iterations;
    } media[] = {
        {{60, 60, 60}, 2, 0.67, 0, 1, 16},     /* tight rock */
        {{40, 40, 40}, 1, 0.68, 1e-12, 1, 40}, /* near the threshold */
        {{36, 36, 36}, 3, 0.85, 1e-12, 1, 40}, /* good conductors that do not touch */
        {{36, 36, 36}, 3, 0.4, 0, 1000, 40},   /* long voxels */
        {{200, 200, 0}, 1, 0.4, 1e-6, 1, 40},
    };
    struct random random = test_seeded(2);
    for (size_t index = 0; index < COUNT_OF(media); index++) {
        const uint32_t *shape = media[index].shape;
        struct test_image image = test_image_new(PW_MIRROR, shape[0], shape[1], shape[2]);
        image.problem.spacing[0] = media[index].spacing;
        test_image_set_sigma(&image, 0, media[index].poor_sigma);
        test_image_scatter(&image, media[index].grain, media[index].poor_share, &random);
        struct image_options options = test_image_options(1e-4);
        options.axes = 1;
        struct image_axis loose = test_image_solve(&image, options).axes[0];
        options.target_error = 1e-8;
        struct image_axis tight = test_image_solve(&image, options).axes[0];
        assert_met(&loose, 0, 1e-4);
        assert_met(&tight, 0, 1e-8);
        assert_in_range(loose.iterations, 1, media[index].most_iterations);
        test_assert_covers(loose.column[0], tight.column[0].value);
        test_image_free(&image);
    }
}

/* The stripe winds round both axes at once, and the dot round neither. */
static void a_diagonal_stripe_has_a_full_tensor(void **state) {
    (void)state;
    enum { SIDE = 9 };
    struct test_image image = test_image_new(PW_PERIODIC, SIDE, SIDE, 0);
    for (size_t row = 0; row < SIDE; row++)
        image.phases[row * SIDE + row] = image.phases[row * SIDE + (row + 1) % SIDE] = 1;
    image.phases[4] = 1;
    struct test_solution found = test_image_solve(&image, test_image_options(1e-4));
    for (int axis = 0; axis < 2; axis++)
        for (int other = 0; other < 2; other++) {
            test_assert_covers(found.axes[axis].column[other], 1.0 / (2 * SIDE));
            assert_true(found.axes[axis].column[other].error < 1.1e-4 / (2 * SIDE));
            assert_int_equal(found.axes[axis].connected_voxels, 2 * SIDE);
        }
    test_image_free(&image);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_images_equal_a_dense_solve),
        cmocka_unit_test(one_thin_barrier_is_not_missed),
        cmocka_unit_test(long_plugs_add_their_layers),
        cmocka_unit_test(a_solve_that_stalls_says_so_and_keeps_its_bounds),
        cmocka_unit_test(a_labyrinth_has_the_resistance_of_its_length),
        cmocka_unit_test(hard_media_converge_quickly),
        cmocka_unit_test(a_diagonal_stripe_has_a_full_tensor),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
