/* The multigrid gives the same bits on every CPU path. */
#include "multigrid_images.h"
#include "multigrid_networks.h"
#include "solve/multigrid/network_solver.h"

static void images_have_the_same_bits(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 60; seed++) {
        struct random random = test_seeded(seed);
        struct test_image image = test_image_random(seed % 20 ? 300 : 20000, &random);
        struct image_options options = test_image_options(seed % 2 ? 1e-2 : 1e-5);
        options.cpu = PW_CPU_PORTABLE;
        struct test_solution portable = test_image_solve(&image, options);
        for (options.cpu = PW_CPU_AVX2; options.cpu <= PW_CPU_AVX512; options.cpu++) {
            if (!pw_cpu_supported(options.cpu))
                continue;
            struct test_solution found = test_image_solve(&image, options);
            for (int axis = 0; axis < image.problem.dimension; axis++)
                test_assert_same_axis(&found.axes[axis], &portable.axes[axis]);
        }
        test_image_free(&image);
    }
}

static struct network_energies energies_on(pw_cpu cpu, const struct network *network) {
    struct network_solver *solver = pw_network_solver_new(cpu);
    assert_non_null(solver);
    pw_network_solver_start(solver, network, 63, 1e-8);
    while (!pw_network_solver_done(solver))
        assert_int_equal(pw_network_solver_run(solver, 1000000), PW_OK);
    struct network_energies energies = *pw_network_solver_energies(solver);
    pw_network_solver_free(solver);
    return energies;
}

static void networks_have_the_same_bits(void **state) {
    (void)state;
    struct random random = test_seeded(1);
    struct network networks[] = {test_network_bonds(5, 4, 0.12, 1e-9, &random),
                                 test_network_contracted(3, 12, 0.2488, &random)};
    for (size_t index = 0; index < COUNT_OF(networks); index++) {
        struct network_energies portable = energies_on(PW_CPU_PORTABLE, &networks[index]);
        struct network_energies best = energies_on(PW_CPU_BEST, &networks[index]);
        assert_memory_equal(best.energy, portable.energy, sizeof best.energy);
        test_network_free(&networks[index]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(images_have_the_same_bits),
        cmocka_unit_test(networks_have_the_same_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
