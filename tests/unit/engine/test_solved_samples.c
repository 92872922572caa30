/* Single samples against a dense solve. The test lays out each lattice by its own coordinates, and
 * takes from the engine only the bits that were drawn. */
#include <math.h>

#include "harness.h"
#include "multigrid_networks.h"
#include "solve/sample/sampler.h"
#include "solved.h"

/* Stands in for a superconductor. */
static const double HUGE_SIGMA = 1e13;

static bool is_sigma1_bond(const struct planes *planes, uint32_t site, int pair) {
    const struct torus *torus = planes->torus;
    size_t kind = (size_t)torus_class(torus, site, 2 * pair);
    return plane_has(planes->drawn + kind * plane_words(torus->blocks), site);
}

static struct network lay_out(const struct planes *planes, const pw_model *model, double sigma1,
                              double sigma2) {
    const int d = model->dimension, pairs = model->lattice == PW_TRIANGULAR ? 3 : d;
    const uint32_t side = planes->torus->side, sites = planes->torus->sites;
    struct network network = test_network_new(d, sites, (size_t)sites * (size_t)pairs);
    for (uint32_t site = 0; site < sites; site++) {
        for (int pair = 0; pair < pairs; pair++) {
            int step[PW_MAX_DIMENSION] = {pair == d, -(pair == d)};
            if (pair < d)
                step[pair] = 1;
            uint32_t next = 0;
            for (uint32_t axis = 0, stride = 1; axis < (uint32_t)d; axis++, stride *= side)
                next += (site / stride + side + (uint32_t)step[axis]) % side * stride;
            double a = plane_has(planes->sites, site) ? sigma1 : sigma2;
            double b = plane_has(planes->sites, next) ? sigma1 : sigma2;
            if (model->percolation == PW_BOND)
                a = b = is_sigma1_bond(planes, site, pair) ? sigma1 : sigma2;
            if (a == 0 || b == 0)
                continue;
            double *x = test_network_add(&network, site, next, 2 / (1 / a + 1 / b));
            for (int axis = 0; axis < d; axis++)
                x[axis] = step[axis];
        }
    }
    return network;
}

/* Returns how many of the sample's values are not 0. */
static int check_next_sample(struct sampler *sampler) {
    const pw_model *model = &sampler->plan->model;
    const bool resists = model->limit == PW_SUPERCONDUCTOR;
    uint64_t effort = 0;
    pw_sampler_next(sampler);
    while (sampler->stage <= SAMPLER_DRAW)
        assert_int_equal(pw_sampler_run(sampler, &effort, 0), PW_OK);
    struct network clusters = lay_out(&sampler->planes, model, 1, 0);
    struct network whole =
        lay_out(&sampler->planes, model, resists ? HUGE_SIGMA : 1, resists ? 1 : model->r);
    assert_int_equal(pw_sampler_run(sampler, &effort, UINT64_MAX), PW_OK);
    assert_false(sampler->solved.stalled);

    int nonzero = 0;
    const double uniform = (model->lattice == PW_TRIANGULAR ? 2.0 : 1.0) * whole.node_count;
    for (int axis = 0; axis < model->dimension; axis++) {
        const bool wraps = test_network_dense(&clusters, axis, axis, NULL) > 1e-9;
        const double found = sampler->solved.values[axis];
        assert_int_equal(sampler->solved.wrapped >> axis & 1, wraps);
        if (model->r == 0 && wraps == resists) {
            assert_true(found == 0);
            continue;
        }
        const double sigma = test_network_dense(&whole, axis, axis, NULL) / uniform;
        const double ratio = resists ? found * sigma : found / sigma;
        if (!(fabs(ratio - 1) <= 1e-9))
            fail_msg("%dD, L = %u, p = %g, r = %g: off by %g", model->dimension,
                     sampler->torus->side, model->p, model->r, ratio - 1);
        nonzero++;
    }
    test_network_free(&clusters);
    test_network_free(&whole);
    return nonzero;
}

static void check_lattices(double excess, double r, pw_limit limit, int samples) {
    static const struct {
        int dimension;
        uint32_t side;
        pw_lattice lattice;
    } SHAPES[] = {{2, 2, PW_HYPERCUBIC}, {2, 7, PW_HYPERCUBIC},  {2, 16, PW_HYPERCUBIC},
                  {2, 2, PW_TRIANGULAR}, {2, 11, PW_TRIANGULAR}, {3, 3, PW_HYPERCUBIC},
                  {3, 6, PW_HYPERCUBIC}, {4, 3, PW_HYPERCUBIC},  {5, 3, PW_HYPERCUBIC},
                  {6, 2, PW_HYPERCUBIC}};
    int nonzero = 0;
    for (size_t i = 0; i < 2 * COUNT_OF(SHAPES); i++) {
        const uint32_t side = SHAPES[i / 2].side;
        pw_plan plan =
            solved_plan(SHAPES[i / 2].dimension, i % 2 ? PW_BOND : PW_SITE, side, side, 1);
        plan.model.lattice = SHAPES[i / 2].lattice;
        plan.model.p = excess + (1 - excess) * pw_model_threshold(&plan.model);
        plan.model.r = r;
        plan.model.limit = limit;
        if (!pw_plan_check(&plan, NULL)) /* triangular sites */
            continue;
        struct sampler *sampler = pw_sampler_new(&plan, PW_CPU_BEST);
        pw_sampler_choose(sampler, i, 0);
        for (int sample = 0; sample < samples; sample++)
            nonzero += check_next_sample(sampler);
        pw_sampler_free(sampler);
    }
    assert_true(nonzero > 10 * samples);
}

static void conductors_in_an_insulator(void **state) {
    (void)state;
    check_lattices(0, 0, PW_INSULATOR, 20);
    check_lattices(0.15, 0, PW_INSULATOR, 3);
    check_lattices(0.8, 0, PW_INSULATOR, 1); /* removal leaves the most of these */
}

static void superconductors_in_a_conductor(void **state) {
    (void)state;
    check_lattices(0, 0, PW_SUPERCONDUCTOR, 4);
}

static void two_components(void **state) {
    (void)state;
    check_lattices(0, 0.1, PW_INSULATOR, 1);
    check_lattices(0, 1e-9, PW_INSULATOR, 2);
}

/* Planes of more than a block, where a class of bonds has members in only some. */
static void samples_of_several_blocks(void **state) {
    (void)state;
    pw_plan plans[] = {solved_plan(2, PW_BOND, 33, 33, 1), solved_plan(3, PW_SITE, 11, 11, 1)};
    plans[0].model.lattice = PW_TRIANGULAR;
    plans[0].model.p = plans[1].model.p = 0.4;
    for (size_t i = 0; i < COUNT_OF(plans); i++) {
        struct sampler *sampler = pw_sampler_new(&plans[i], PW_CPU_BEST);
        pw_sampler_choose(sampler, 0, 0);
        assert_true(check_next_sample(sampler) > 0);
        pw_sampler_free(sampler);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(conductors_in_an_insulator),
        cmocka_unit_test(superconductors_in_a_conductor),
        cmocka_unit_test(two_components),
        cmocka_unit_test(samples_of_several_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
