/* Images for the multigrid's tests: solving them, and their answers by dense elimination. */
#ifndef TESTS_MULTIGRID_IMAGES_H
#define TESTS_MULTIGRID_IMAGES_H

#include "base/random.h"
#include "harness.h"
#include "solve/multigrid/image_solver.h"

struct test_image {
    struct image_problem problem;
    uint8_t *phases;
    size_t voxels;
};

struct test_solution {
    struct image_axis axes[3];
};

/* Cubic voxels, all of phase 0; phase i has sigma i, for two phases. A side of 0 ends the shape. */
struct test_image test_image_new(pw_boundary boundary, uint32_t pages, uint32_t rows,
                                 uint32_t columns);
void test_image_free(struct test_image *image);

void test_image_set_sigma(struct test_image *image, int phase, double sigma);

/* Makes each cube of this side phase 0 with this chance, and otherwise any other phase alike. */
void test_image_scatter(struct test_image *image, uint32_t grain, double chance_of_zero,
                        struct random *random);

/* Any dimension, shape, boundary, spacing and phases, with up to about this many voxels. */
struct test_image test_image_random(uint32_t most_voxels, struct random *random);

/* Every axis, on the best CPU path. */
struct image_options test_image_options(double target_error);

/* Solves on this thread, within the memory that the solver promised. */
struct test_solution test_image_solve(const struct test_image *image, struct image_options options);

/* The mean current along b in a unit field along a. `potential`, if given, gets each voxel's. */
double test_image_dense(const struct test_image *image, int a, int b, double *potential);

void test_assert_same_axis(const struct image_axis *found, const struct image_axis *expected);

/* Fails unless an estimate is within its error of the exact value. */
void test_assert_covers(pw_estimate found, double exact);

#endif
