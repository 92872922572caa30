/* What the image solver promises its callers: threads, progress, fields, limits and refusals. */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>

#include "multigrid_images.h"
#include "multigrid_networks.h"

enum { MOST_THREADS = 5 };

/* Enough tiles to share, on several levels, in an odd number along two axes. */
static struct test_image rock(pw_boundary boundary, double poor_sigma) {
    struct random random = test_seeded(1);
    struct test_image image = test_image_new(boundary, 45, 62, 39);
    test_image_set_sigma(&image, 0, poor_sigma);
    test_image_scatter(&image, 3, 0.55, &random);
    return image;
}

static struct image_solver *solver_for(const struct test_image *image,
                                       struct image_options options) {
    struct image_solver *solver;
    assert_int_equal(pw_image_solver_new(&image->problem, &options, &solver), PW_OK);
    return solver;
}

static enum image_state work_alone(struct image_solver *solver) {
    enum image_state state;
    while ((state = pw_image_solver_work(solver, 1000000)) == IMAGE_WORKING)
        continue;
    return state;
}

/* Helps for a while, and leaves. */
static void *visit(void *solver) {
    for (uint64_t call = 0; call < 200; call++)
        if (pw_image_solver_work(solver, call % 3 * 50000) == IMAGE_SURPLUS)
            sched_yield();
    return NULL;
}

/* Each look must agree with the last. */
static void watch(const struct image_solver *solver, double *share) {
    struct image_progress progress = pw_image_solver_progress(solver);
    assert_true(progress.share >= *share && progress.share <= 1);
    *share = progress.share;
    struct image_iteration iterations[IMAGE_MOST_ITERATIONS];
    for (size_t count = pw_image_solver_iterations(solver, 0, 0, iterations, COUNT_OF(iterations));
         count-- > 0;)
        assert_true(iterations[count].conductivity > 0);
}

static void threads_that_come_and_go_change_no_bit(void **state) {
    (void)state;
    for (int trial = 0; trial < 2; trial++) {
        struct test_image image = trial ? rock(PW_PERIODIC, 0) : rock(PW_MIRROR, 0.01);
        struct test_solution alone = test_image_solve(&image, test_image_options(1e-3));
        struct image_solver *solver = solver_for(&image, test_image_options(1e-3));
        double share = 0;
        for (int round = 1; pw_image_solver_progress(solver).state == IMAGE_WORKING; round++) {
            pthread_t threads[MOST_THREADS];
            int count = 1 + round % MOST_THREADS;
            for (int thread = 0; thread < count; thread++)
                assert_int_equal(pthread_create(&threads[thread], NULL, visit, solver), 0);
            for (int thread = 0; thread < count; thread++) {
                watch(solver, &share);
                pthread_join(threads[thread], NULL);
            }
        }
        for (int axis = 0; axis < 3; axis++) {
            struct image_axis shared;
            assert_true(pw_image_solver_axis(solver, axis, &shared));
            test_assert_same_axis(&shared, &alone.axes[axis]);
        }
        pw_image_solver_free(solver);
        test_image_free(&image);
    }
}

static void an_axis_does_not_depend_on_the_others(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 100; seed++) {
        struct random random = test_seeded(seed);
        struct test_image image = test_image_random(1000, &random);
        struct image_options options = test_image_options(1e-4);
        struct test_solution all = test_image_solve(&image, options);
        int axis = image.problem.dimension - 1;
        options.axes = 1U << axis;
        struct test_solution one = test_image_solve(&image, options);
        test_assert_same_axis(&one.axes[axis], &all.axes[axis]);
        test_image_free(&image);
    }
}

static void every_iteration_covers_the_answer(void **state) {
    (void)state;
    struct test_image image = rock(PW_MIRROR, 1e-3);
    struct image_options options = test_image_options(1e-9);
    options.axes = 2;
    double exact = test_image_solve(&image, options).axes[1].column[1].value;
    options.target_error = 1e-4;
    struct image_solver *solver = solver_for(&image, options);
    assert_int_equal(pw_image_solver_progress(solver).axis, -1);
    struct image_iteration last = {0};
    size_t seen = 0;
    while (pw_image_solver_work(solver, 1) == IMAGE_WORKING)
        for (; pw_image_solver_iterations(solver, 1, seen, &last, 1); seen++) {
            test_assert_covers((pw_estimate){last.conductivity, last.error}, exact);
            assert_true(last.likely_error <= last.error);
            assert_true(pw_image_solver_progress(solver).share > 0.2);
        }
    struct image_axis result;
    assert_true(pw_image_solver_axis(solver, 1, &result));
    assert_int_equal(seen, result.iterations);
    assert_true(last.conductivity == result.column[1].value);
    assert_true(pw_image_solver_progress(solver).share == 1);
    pw_image_solver_free(solver);
    test_image_free(&image);
}

/* Reads them in two ranges that split a row. */
static void assert_fields(const struct image_solver *solver, const struct test_image *image,
                          int axis) {
    const size_t voxels = image->voxels, split = voxels / 3;
    const size_t dimension = (size_t)image->problem.dimension;
    float *potential = calloc(voxels, sizeof *potential), *flux = calloc(3 * voxels, sizeof *flux);
    double *exact = calloc(voxels, sizeof *exact), mean[3] = {0};
    assert_true(potential && flux && exact);
    pw_image_solver_potential(solver, 0, split, potential);
    pw_image_solver_potential(solver, split, voxels - split, potential + split);
    pw_image_solver_flux(solver, 0, split, flux);
    pw_image_solver_flux(solver, split, voxels - split, flux + split * dimension);
    double conductivity = test_image_dense(image, axis, axis, exact);

    struct image_axis result;
    assert_true(pw_image_solver_axis(solver, axis, &result));
    size_t connected = 0;
    for (size_t voxel = 0; voxel < voxels; voxel++) {
        for (size_t along = 0; along < dimension; along++)
            mean[along] += flux[voxel * dimension + along] / (double)voxels;
        if (isnan(potential[voxel]))
            continue;
        connected++;
        if (image->problem.boundary == PW_MIRROR)
            assert_true(fabs(potential[voxel] - exact[voxel]) < 1e-4);
    }
    assert_int_equal(connected, result.connected_voxels);
    for (int along = 0; along < (int)dimension; along++)
        if (along == axis || image->problem.boundary == PW_PERIODIC)
            assert_true(fabs(mean[along] - test_image_dense(image, axis, along, NULL)) <=
                        1e-4 * conductivity + 1e-12);
    free(exact);
    free(flux);
    free(potential);
}

static void fields_wait_to_be_read_and_equal_a_dense_solve(void **state) {
    (void)state;
    struct random random = test_seeded(2);
    for (uint32_t trial = 0; trial < 24; trial++) {
        struct test_image image = test_image_new(trial % 2 ? PW_PERIODIC : PW_MIRROR, 5 + trial % 4,
                                                 trial % 3 ? 7 : 0, trial % 3 == 2 ? 4 : 0);
        image.problem.phase_count = 3;
        image.problem.spacing[0] = 2;
        test_image_set_sigma(&image, 2, 20);
        test_image_scatter(&image, 1, 0.3, &random);
        struct image_options options = test_image_options(1e-10);
        options.fields = true;
        struct image_solver *solver = solver_for(&image, options);
        for (int axis = 0; axis < image.problem.dimension; axis++) {
            assert_int_equal(work_alone(solver), IMAGE_FIELDS);
            assert_int_equal(work_alone(solver), IMAGE_FIELDS);
            assert_int_equal(pw_image_solver_progress(solver).axis, axis);
            assert_fields(solver, &image, axis);
            pw_image_solver_continue(solver);
        }
        assert_int_equal(work_alone(solver), IMAGE_DONE);
        pw_image_solver_free(solver);
        test_image_free(&image);
    }
}

static void a_solve_fails_rather_than_pass_its_memory_limit(void **state) {
    (void)state;
    struct test_image image = rock(PW_MIRROR, 0);
    struct image_options options = test_image_options(0.1);
    struct image_solver *solver = solver_for(&image, options);
    assert_int_equal(work_alone(solver), IMAGE_DONE);
    size_t needed = pw_image_solver_progress(solver).memory;
    pw_image_solver_free(solver);
    for (size_t limit = needed - needed / 20; limit > 100000; limit -= needed / 40) {
        options.memory_limit = limit;
        solver = solver_for(&image, options);
        assert_int_equal(work_alone(solver), IMAGE_FAILED);
        assert_int_equal(pw_image_solver_progress(solver).status, PW_MEMORY_LIMIT);
        assert_true(pw_image_solver_progress(solver).memory <= limit);
        pw_image_solver_free(solver);
    }
    image.problem.phases = NULL;
    assert_in_range(pw_image_solver_memory(&image.problem, &options), needed, 5 * needed);
    test_image_free(&image);
}

static void problems_past_the_limits_are_refused(void **state) {
    (void)state;
    struct test_image image = test_image_new(PW_MIRROR, 2, 2, 2);
    struct image_problem bad[7];
    for (size_t index = 0; index < COUNT_OF(bad); index++)
        bad[index] = image.problem;
    bad[0].dimension = 4;
    bad[1].shape[1] = 0;
    bad[2].spacing[2] = 2 * PW_MAX_ASPECT;
    bad[3].sigma[0][1] = PW_MIN_R / 2;
    bad[4].sigma[1][0] = NAN;
    bad[5].phase_count = 0;
    bad[6].shape[0] = bad[6].shape[1] = PW_MAX_SIDE;
    struct image_options options = test_image_options(1e-4);
    struct image_solver *solver;
    for (size_t index = 0; index < COUNT_OF(bad); index++) {
        assert_int_equal(pw_image_solver_new(&bad[index], &options, &solver), PW_INVALID);
        assert_int_equal(pw_image_solver_memory(&bad[index], &options), 0);
    }
    options.target_error = 0;
    assert_int_equal(pw_image_solver_new(&image.problem, &options, &solver), PW_INVALID);
    test_image_free(&image);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_that_come_and_go_change_no_bit),
        cmocka_unit_test(an_axis_does_not_depend_on_the_others),
        cmocka_unit_test(every_iteration_covers_the_answer),
        cmocka_unit_test(fields_wait_to_be_read_and_equal_a_dense_solve),
        cmocka_unit_test(a_solve_fails_rather_than_pass_its_memory_limit),
        cmocka_unit_test(problems_past_the_limits_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
