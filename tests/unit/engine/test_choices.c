/* Every move's probability is exact. No sample could show an error of 2^-30, so these tests work
 * the probabilities out from the kernels' own tables. */
#include <math.h>

#include "cluster/graph.h"
#include "harness.h"
#include "mixture/rates.h"

enum { SITE = 8, FIRST_NEIGHBOUR = 1024 };

/* Adds to each neighbour its chance of being reached first from a site with four nodes. */
static void spread(const uint32_t *words, uint32_t node, int count,
                   double reached[MAX_DIRECTIONS]) {
    double at[4] = {1};
    for (int step = 0; step < 200; step++) {
        double next[4] = {0};
        for (uint32_t from = 0; from < 4; from++) {
            uint32_t here = node + from * NODE_WORDS;
            for (uint32_t slot = 0; slot < SLOTS && at[from] > 0; slot++) {
                uint64_t state = graph_place(here) + graph_slot(words, here + 2 * slot);
                uint32_t to = graph_node((uint32_t)state);
                bool moved = to >= FIRST_NEIGHBOUR;
                assert_int_equal(step_cost(state), moved ? COST_MOVE + 27720 / count : 0);
                *(moved ? &reached[(to - FIRST_NEIGHBOUR) / NODE_WORDS]
                        : &next[(to - node) / NODE_WORDS]) += at[from] / SLOTS;
            }
        }
        memcpy(at, next, sizeof at);
    }
}

static void sites_with_many_neighbours_choose_evenly(void **state) {
    (void)state;
    for (int count = SLOTS + 1; count <= MAX_DIRECTIONS; count++) {
        uint32_t words[FIRST_NEIGHBOUR] = {0};
        struct stub *stub = graph_stub(words, FIRST_NEIGHBOUR / 2);
        stub->site = SITE;
        for (uint32_t i = 0; i < (uint32_t)count; i++)
            stub->links[stub->link_count++] = FIRST_NEIGHBOUR + i * NODE_WORDS;
        pw_graph_link_many(&(struct patch){.low = SITE + NODE_WORDS}, words, stub);

        double reached[MAX_DIRECTIONS] = {0};
        spread(words, SITE, count, reached);
        for (int i = 0; i < count; i++)
            assert_true(fabs(reached[i] * count - 1) < 1e-14);
    }
}

static void make_rates(struct rates *rates, double r, int bits) {
    pw_plan plan = harness_plan(3, r, 1, 1);
    struct lattice lattice;
    pw_lattice_init(&lattice, &plan.model);
    pw_rates_init(rates, &lattice, &plan.model, bits);
}

/* Sec. V's probability of one sigma2 direction, on a sigma1 site with `count2` of them. */
static double chance_of_sigma2(double r, int count2) {
    return r / (1 + r) / ((6 - count2) * 0.5 + count2 * r / (1 + r));
}

static void shares_and_leftovers_add_up_to_the_rule(void **state) {
    (void)state;
    const double ratios[] = {1, 0.3, 1e-5, 1e-12};
    for (size_t i = 0; i < COUNT_OF(ratios); i++) {
        struct rates rates;
        make_rates(&rates, ratios[i], SHARE_BITS);
        for (int count2 = 1; count2 <= 6; count2++) {
            double chance = (rates.share2[count2] + rates.lost2[count2]) / 0x1p31;
            assert_true(fabs(chance / chance_of_sigma2(ratios[i], count2) - 1) < 1e-14);
            assert_true((6.0 - count2) * rates.share1[count2] +
                            1.0 * count2 * rates.share2[count2] <=
                        0x1p31);
        }
    }
}

/* With three bits in place of 31 the sigma2 directions have no share at all. */
static void leftovers_restore_what_rounding_cut_off(void **state) {
    (void)state;
    enum { BITS = 3, COUNT2 = 2, SIGMA2 = 0x12, DRAWS = 400000 };
    struct rates rates;
    make_rates(&rates, 0.1, BITS);
    assert_int_equal(rates.share2[COUNT2], 0);
    struct random random = pw_seeds_for(1, 0, 0, 0, 0).moves;
    double hits = 0;
    for (int i = 0; i < DRAWS; i++)
        if (random_below(&random, 1 << BITS) >= 4 * rates.share1[COUNT2])
            hits += pw_rates_leftover(&rates, 6, COUNT2, SIGMA2, &random) == 4;
    double chance = chance_of_sigma2(0.1, COUNT2);
    harness_assert_agree("chance", (pw_estimate){hits / DRAWS, 0},
                         (pw_estimate){chance, sqrt(chance * (1 - chance) / DRAWS)});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sites_with_many_neighbours_choose_evenly),
        cmocka_unit_test(shares_and_leftovers_add_up_to_the_rule),
        cmocka_unit_test(leftovers_restore_what_rounding_cut_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
