#include "multigrid_images.h"

#include <math.h>
#include <stdlib.h>

#include "multigrid_networks.h"

struct test_image test_image_new(pw_boundary boundary, uint32_t pages, uint32_t rows,
                                 uint32_t columns) {
    struct test_image image = {.problem = {.dimension = 1 + (rows > 0) + (rows > 0 && columns > 0),
                                           .shape = {pages, rows, columns},
                                           .spacing = {1, 1, 1},
                                           .boundary = boundary,
                                           .phase_count = 2,
                                           .sigma = {{0, 0, 0}, {1, 1, 1}}},
                               .voxels = 1};
    for (int axis = 0; axis < image.problem.dimension; axis++)
        image.voxels *= image.problem.shape[axis];
    image.problem.phases = image.phases = calloc(image.voxels + 1, 1);
    assert_non_null(image.phases);
    return image;
}

void test_image_free(struct test_image *image) {
    free(image->phases);
}

void test_image_set_sigma(struct test_image *image, int phase, double sigma) {
    for (int axis = 0; axis < 3; axis++)
        image->problem.sigma[phase][axis] = sigma;
}

static size_t stride_of(const struct image_problem *problem, int axis) {
    size_t stride = 1;
    while (++axis < problem->dimension)
        stride *= problem->shape[axis];
    return stride;
}

static uint32_t place_of(const struct image_problem *problem, size_t voxel, int axis) {
    return (uint32_t)(voxel / stride_of(problem, axis) % problem->shape[axis]);
}

void test_image_scatter(struct test_image *image, uint32_t grain, double chance_of_zero,
                        struct random *random) {
    const struct image_problem *problem = &image->problem;
    for (size_t voxel = 0; voxel < image->voxels; voxel++) {
        size_t corner = voxel;
        for (int axis = 0; axis < problem->dimension; axis++)
            corner -= place_of(problem, voxel, axis) % grain * stride_of(problem, axis);
        if (corner < voxel)
            image->phases[voxel] = image->phases[corner];
        else if (random_uniform(random) < chance_of_zero)
            image->phases[voxel] = 0;
        else
            image->phases[voxel] =
                (uint8_t)(1 + random_below(random, (uint32_t)problem->phase_count - 1));
    }
}

static double draw_sigma(uint32_t octaves, struct random *random) {
    return ldexp(1 + random_uniform(random) / 2, -(int)random_below(random, octaves + 1));
}

static void draw_materials(struct image_problem *problem, struct random *random) {
    static const int phase_counts[] = {2, 2, 3, 5, 9, PW_MAX_PHASES};
    static const uint32_t octaves[] = {0, 3, 10, 39};
    static const double aspects[] = {1, 1, 3, PW_MAX_ASPECT};
    problem->phase_count = phase_counts[random_below(random, COUNT_OF(phase_counts))];
    uint32_t span = octaves[random_below(random, COUNT_OF(octaves))];
    bool directed = random_below(random, 4) == 0, insulates = random_below(random, 2);
    for (int phase = 0; phase < problem->phase_count; phase++) {
        double sigma = phase == 0 && insulates ? 0 : draw_sigma(span, random);
        for (int axis = 0; axis < 3; axis++) {
            problem->sigma[phase][axis] = sigma;
            if (directed && sigma > 0)
                problem->sigma[phase][axis] =
                    random_below(random, 8) ? draw_sigma(span, random) : 0;
        }
    }
    double aspect = aspects[random_below(random, COUNT_OF(aspects))];
    for (int axis = 0; axis < 3; axis++)
        problem->spacing[axis] = 0.3 * pow(aspect, random_uniform(random));
}

struct test_image test_image_random(uint32_t most_voxels, struct random *random) {
    uint32_t dimension = 1 + (random_below(random, 6) + 3) / 3 - (random_below(random, 6) == 0);
    uint32_t shape[3] = {0}, room = most_voxels;
    for (uint32_t axis = 0; axis < dimension; axis++) {
        double fair = pow(room, 1.0 / (dimension - axis)) * (axis + 1 < dimension ? 1.5 : 1);
        shape[axis] = 1 + random_below(random, (uint32_t)fair);
        room = room / shape[axis] + 1;
    }
    struct test_image image = test_image_new(random_below(random, 2) ? PW_MIRROR : PW_PERIODIC,
                                             shape[0], shape[1], shape[2]);
    draw_materials(&image.problem, random);
    uint32_t grain = 1 + random_below(random, 3);
    test_image_scatter(&image, grain, 0.8 * random_uniform(random), random);
    return image;
}

struct image_options test_image_options(double target_error) {
    return (struct image_options){.axes = 7, .target_error = target_error};
}

struct test_solution test_image_solve(const struct test_image *image,
                                      struct image_options options) {
    struct image_solver *solver;
    options.memory_limit = pw_image_solver_memory(&image->problem, &options);
    assert_int_equal(pw_image_solver_new(&image->problem, &options, &solver), PW_OK);
    enum image_state state;
    while ((state = pw_image_solver_work(solver, 1000000)) == IMAGE_WORKING)
        continue;
    assert_int_equal(state, IMAGE_DONE);
    struct test_solution solution = {0};
    for (int axis = 0; axis < image->problem.dimension; axis++)
        assert_int_equal(pw_image_solver_axis(solver, axis, &solution.axes[axis]),
                         options.axes >> axis & 1);
    pw_image_solver_free(solver);
    return solution;
}

/* Between mirrors the two faces of the field's axis are one more node, a length of the image apart
 * from itself. */
static void add_links(struct network *network, const struct test_image *image, uint32_t voxel,
                      int axis, int field) {
    const struct image_problem *problem = &image->problem;
    double side = problem->spacing[axis], sigma = problem->sigma[image->phases[voxel]][axis];
    uint32_t place = place_of(problem, voxel, axis), last = problem->shape[axis] - 1;
    uint32_t stride = (uint32_t)stride_of(problem, axis), faces = (uint32_t)image->voxels;
    if (sigma == 0)
        return;
    if (place < last || problem->boundary == PW_PERIODIC) {
        uint32_t next = place < last ? voxel + stride : voxel - last * stride;
        double other = problem->sigma[image->phases[next]][axis];
        double g = 2 * sigma * other / (sigma + other) / (side * side);
        test_network_add(network, voxel, next, g)[axis] = side;
    }
    if (problem->boundary == PW_PERIODIC || axis != field)
        return;
    if (place == 0)
        test_network_add(network, faces, voxel, 2 * sigma / (side * side))[axis] = side / 2;
    if (place == last)
        test_network_add(network, voxel, faces, 2 * sigma / (side * side))[axis] = side / 2;
}

double test_image_dense(const struct test_image *image, int a, int b, double *potential) {
    const struct image_problem *problem = &image->problem;
    const uint32_t voxels = (uint32_t)image->voxels;
    struct network network = test_network_new(3, voxels + 1, 5 * image->voxels);
    for (uint32_t voxel = 0; voxel < voxels; voxel++)
        for (int axis = 0; axis < problem->dimension; axis++)
            add_links(&network, image, voxel, axis, a);
    double *periodic = calloc(voxels + 1, sizeof *periodic);
    assert_non_null(periodic);
    double current = test_network_dense(&network, a, b, periodic) / voxels;
    for (uint32_t voxel = 0; potential && voxel < voxels; voxel++) {
        double departure = (periodic[voxel] - periodic[voxels]) / problem->spacing[a];
        potential[voxel] = 1 - (place_of(problem, voxel, a) + 0.5 + departure) / problem->shape[a];
    }
    free(periodic);
    test_network_free(&network);
    return current;
}

void test_assert_covers(pw_estimate found, double exact) {
    if (!(fabs(found.value - exact) <= found.error))
        fail_msg("%.15g, with an error of %.3g, should be %.15g", found.value, found.error, exact);
}

void test_assert_same_axis(const struct image_axis *found, const struct image_axis *expected) {
    assert_memory_equal(found->column, expected->column, sizeof found->column);
    assert_int_equal(found->iterations, expected->iterations);
    assert_int_equal(found->connected_voxels, expected->connected_voxels);
}
