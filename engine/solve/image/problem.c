#include "solve/image/problem.h"

#include <math.h>
#include <string.h>

#include "image/layout.h"

void pw_image_problem_init(struct image_problem *problem, const struct medium_facts *image) {
    *problem = (struct image_problem){.dimension = image->layout.dimension,
                                      .boundary = image->layout.boundary,
                                      .phase_count = image->layout.phases};
    memcpy(problem->shape, image->layout.shape, sizeof problem->shape);
    memcpy(problem->spacing, image->layout.spacing, sizeof problem->spacing);
    memcpy(problem->sigma, image->use.sigma, sizeof problem->sigma);
}

/* The solver's own bound knows what takes more: doubles in place of floats, and long voxels. Each
 * axis that an image lacks leaves half of every block of 2 x 2 x 2 empty. */
double pw_image_solve_weight(const pw_medium_layout *layout, const pw_medium_use *use,
                             double target_error) {
    struct medium_facts image;
    if (!pw_layout_adopt(&image, layout, use))
        return NAN;
    struct image_problem problem;
    pw_image_problem_init(&problem, &image);
    struct image_options options = {.target_error = target_error};
    double bound = (double)pw_image_solver_memory(&problem, &options);

    problem.boundary = PW_MIRROR;
    problem.phase_count = 1;
    for (int axis = 0; axis < 3; axis++)
        problem.spacing[axis] = problem.sigma[0][axis] = 1;
    options.target_error = 0.1;
    double plain = (double)pw_image_solver_memory(&problem, &options);
    return fmax(1, bound / plain) * (1 << (3 - layout->dimension));
}
