/* The multigrid on periodic networks, against dense elimination and exact answers. */
#include <math.h>

#include "harness.h"
#include "multigrid_networks.h"
#include "solve/multigrid/network_solver.h"

enum { ALL_AXES = 63, LONG_EFFORT = 1000000000 };

static struct network_energies solve_on(struct network_solver *solver,
                                        const struct network *network, unsigned axes,
                                        double tolerance, uint64_t effort) {
    pw_network_solver_start(solver, network, axes, tolerance);
    while (!pw_network_solver_done(solver))
        assert_int_equal(pw_network_solver_run(solver, effort), PW_OK);
    return *pw_network_solver_energies(solver);
}

static struct network_energies solve(const struct network *network, double tolerance) {
    struct network_solver *solver = pw_network_solver_new(PW_CPU_BEST);
    assert_non_null(solver);
    struct network_energies energies = solve_on(solver, network, ALL_AXES, tolerance, LONG_EFFORT);
    assert_true(pw_network_solver_held(solver) <=
                pw_network_solver_memory(network->node_count, network->edge_count));
    pw_network_solver_free(solver);
    assert_false(energies.stalled);
    return energies;
}

static void assert_within(const struct network_energies *found, int axis, double exact) {
    double excess = found->energy[axis] - exact;
    if (!(excess >= -1e-13 * exact && excess <= found->error[axis]))
        fail_msg("axis %d: %.15g, with an error of %.3g, should be %.15g", axis,
                 found->energy[axis], found->error[axis], exact);
}

/* Frees the network. */
static void assert_equals_dense(struct network network, double tolerance) {
    struct network_energies found = solve(&network, tolerance);
    for (int axis = 0; axis < network.dimension; axis++) {
        double exact = test_network_dense(&network, axis, axis, NULL);
        assert_within(&found, axis, exact < 1e-24 ? 0 : exact);
        assert_true(found.error[axis] <= tolerance * 1.01 * found.energy[axis]);
    }
    test_network_free(&network);
}

static void mixtures_equal_a_dense_solve(void **state) {
    (void)state;
    static const uint32_t sides[] = {0, 100, 14, 6, 4, 3, 2};
    static const double ratios[] = {0, 1e-12, 1e-6, 1e-2, 0.5};
    struct random random = test_seeded(1);
    for (int dimension = 1; dimension <= 6; dimension++)
        for (size_t trial = 0; trial < 4 * COUNT_OF(ratios); trial++) {
            double p = (0.4 + random_uniform(&random)) / dimension;
            assert_equals_dense(test_network_bonds(dimension, sides[dimension], p,
                                                   ratios[trial % COUNT_OF(ratios)], &random),
                                trial % 2 ? 1e-6 : 1e-11);
        }
}

static void contracted_clusters_equal_a_dense_solve(void **state) {
    (void)state;
    struct random random = test_seeded(2);
    for (uint32_t trial = 0; trial < 200; trial++)
        assert_equals_dense(test_network_contracted(3, 1 + trial % 9, 0.2488, &random),
                            trial % 2 ? 1e-6 : 1e-11);
}

/* Loops, parallel edges, lone nodes, and conductances spread over twelve decades. */
static void random_graphs_equal_a_dense_solve(void **state) {
    (void)state;
    struct random random = test_seeded(3);
    for (int trial = 0; trial < 3000; trial++) {
        uint32_t nodes = 1 + random_below(&random, 120), edges = random_below(&random, 3 * nodes);
        struct network network = test_network_new(2, nodes, edges);
        while (network.edge_count < edges) {
            uint32_t from = random_below(&random, nodes), to = random_below(&random, nodes);
            double *x =
                test_network_add(&network, from, to, ldexp(1.1, -(int)random_below(&random, 40)));
            x[0] = random_uniform(&random) - 0.5;
            x[1] = random_below(&random, 3);
        }
        assert_equals_dense(network, 1e-9);
    }
}

/* Every spoke is two edges in series between two hubs, of more neighbours than a slice has. */
static void hubs_add_their_spokes(void **state) {
    (void)state;
    enum { SPOKES = 50000 };
    struct random random = test_seeded(4);
    struct network network = test_network_new(1, SPOKES + 1, 2 * SPOKES);
    long double exact = 0;
    for (uint32_t spoke = 1; spoke <= SPOKES; spoke++) {
        double in = 0.01 + random_uniform(&random), out = 0.01 + random_uniform(&random);
        test_network_add(&network, 0, spoke, in)[0] = 1;
        test_network_add(&network, spoke, 0, out);
        exact += in * out / (in + out);
    }
    struct network_energies found = solve(&network, 1e-10);
    assert_within(&found, 0, (double)exact);
    test_network_free(&network);
}

static void a_long_ring_adds_its_resistances(void **state) {
    (void)state;
    enum { SIDE = 40000 };
    struct random random = test_seeded(5);
    struct network network = test_network_bonds(1, SIDE, 0.9, 1e-12, &random);
    long double resistance = 0;
    for (size_t edge = 0; edge < SIDE; edge++)
        resistance += 1 / *network_values(&network, edge);
    struct network_energies found = solve(&network, 1e-8);
    assert_within(&found, 0, (double)((long double)SIDE * SIDE / resistance));
    test_network_free(&network);
}

static void iterations_hardly_grow_with_size_or_contrast(void **state) {
    (void)state;
    struct random random = test_seeded(6);
    struct network networks[] = {test_network_contracted(3, 40, 0.2488, &random),
                                 test_network_bonds(2, 200, 0.5, 1e-12, &random),
                                 test_network_bonds(3, 32, 0.2488, 1e-6, &random),
                                 test_network_bonds(3, 32, 0.3, 0, &random)};
    for (size_t index = 0; index < COUNT_OF(networks); index++) {
        struct network_energies loose = solve(&networks[index], 1e-6);
        struct network_energies tight = solve(&networks[index], 1e-11);
        assert_in_range(loose.iterations, 1, 40);
        assert_within(&loose, 0, tight.energy[0] - tight.error[0]);
        test_network_free(&networks[index]);
    }
}

static void an_axis_has_the_same_bits_however_it_is_solved(void **state) {
    (void)state;
    struct random random = test_seeded(7);
    struct network networks[] = {test_network_bonds(5, 4, 0.12, 1e-9, &random),
                                 test_network_bonds(3, 28, 0.25, 1e-3, &random),
                                 test_network_contracted(3, 12, 0.2488, &random)};
    struct network_solver *reused = pw_network_solver_new(PW_CPU_BEST);
    assert_non_null(reused);
    for (size_t index = 0; index < COUNT_OF(networks); index++) {
        struct network_energies together = solve(&networks[index], 1e-7);
        pw_network_solver_start(reused, &networks[index], ALL_AXES, 1e-9);
        assert_int_equal(pw_network_solver_run(reused, 20000), PW_OK);
        int axis = networks[index].dimension - 1;
        struct network_energies alone = solve_on(reused, &networks[index], 1U << axis, 1e-7, 1);
        assert_memory_equal(&alone.energy[axis], &together.energy[axis], sizeof(double));
        assert_true(alone.energy[0] == 0);
        test_network_free(&networks[index]);
    }
    pw_network_solver_free(reused);
}

static void an_empty_network_has_no_energy(void **state) {
    (void)state;
    struct network network = test_network_new(3, 0, 0);
    assert_true(solve(&network, 1e-6).energy[2] == 0);
    test_network_free(&network);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mixtures_equal_a_dense_solve),
        cmocka_unit_test(contracted_clusters_equal_a_dense_solve),
        cmocka_unit_test(random_graphs_equal_a_dense_solve),
        cmocka_unit_test(hubs_add_their_spokes),
        cmocka_unit_test(a_long_ring_adds_its_resistances),
        cmocka_unit_test(iterations_hardly_grow_with_size_or_contrast),
        cmocka_unit_test(an_axis_has_the_same_bits_however_it_is_solved),
        cmocka_unit_test(an_empty_network_has_no_energy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
