/* Every move's probability is exact. No sample could show an error of 2^-30, so these tests work
 * the probabilities out from the kernels' own tables. */
#include <math.h>

#include "harness.h"
#include "walk/graph/graph.h"
#include "walk/mixture/rates.h"
#include "walk/step_table.h"
#include "walk/trap/leaks.h"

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
                uint64_t state =
                    graph_place(here) + graph_slot(words, (size_t)(here + 2 * slot) * WORD_BYTES);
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

static void a_step_table_shares_its_symbols_evenly(void **state) {
    (void)state;
    enum { TICK_BITS = 32, MIDDLE = 100 };
    const int32_t distances[CELL_BITS] = {1, -1, 7, -7, 49, -49};
    const uint32_t ticks[CELL_BITS + 1] = {0, 60, 30, 20, 15, 12, 10};
    static struct step_table table;
    pw_step_table_fill(&table, 0, CELL_BITS, distances, ticks, TICK_BITS);
    for (uint32_t cell = 0; cell < 1 << CELL_BITS; cell++) {
        int arrivals[2 * MIDDLE] = {0}, z = __builtin_popcount(cell);
        for (uint32_t symbol = 0; symbol < SYMBOLS; symbol++) {
            uint64_t next = state_at(MIDDLE, TICK_BITS) + step_table_addend(&table, cell, symbol);
            bool moved = state_place(next, TICK_BITS) != MIDDLE;
            assert_int_equal(state_moves(next, TICK_BITS), moved);
            assert_int_equal(state_ticks(next, TICK_BITS), moved ? ticks[z] : 0);
            arrivals[state_place(next, TICK_BITS)]++;
        }
        for (int k = 0; k < CELL_BITS; k++)
            assert_int_equal(arrivals[MIDDLE + distances[k]], cell >> k & 1 ? SYMBOLS / z : 0);
    }
}

static void make_rates(struct rates *rates, double r) {
    pw_plan plan = harness_plan(3, r, 1, 1);
    struct lattice lattice;
    pw_lattice_init(&lattice, &plan.model);
    pw_rates_init(rates, &lattice, &plan.model, DRAWS);
}

/* Sec. V's probability of one sigma2 direction, on a sigma1 site with `count2` of them. */
static double chance_of_sigma2(double r, int count2) {
    return r / (1 + r) / ((6 - count2) * 0.5 + count2 * r / (1 + r));
}

/* The chance that one of the draws chooses a given sigma2 direction, and that none chooses any. */
struct drawn {
    double sigma2, left_over;
};

static struct drawn add_up_draws(const struct rates *rates, int count2) {
    struct drawn drawn = {0, 1};
    for (int draw = 0; draw < DRAWS; draw++) {
        int shared =
            (6 - count2) * rates->share1[draw][count2] + count2 * rates->share2[draw][count2];
        assert_true(shared < DRAW_VALUES);
        drawn.sigma2 += drawn.left_over * rates->share2[draw][count2] / DRAW_VALUES;
        drawn.left_over *= (double)(DRAW_VALUES - shared) / DRAW_VALUES;
    }
    return drawn;
}

static void shares_and_leftovers_add_up_to_the_rule(void **state) {
    (void)state;
    const double ratios[] = {1, 0.3, 1e-3, 1e-5, 1e-12};
    for (size_t i = 0; i < COUNT_OF(ratios); i++) {
        struct rates rates;
        make_rates(&rates, ratios[i]);
        for (int count2 = 1; count2 <= 6; count2++) {
            struct drawn drawn = add_up_draws(&rates, count2);
            double lost = (6 - count2) * rates.lost1[count2] + count2 * rates.lost2[count2];
            double chance = drawn.sigma2 + drawn.left_over * rates.lost2[count2] / lost;
            /* Each draw can magnify a double's rounding 256 times. */
            assert_true(fabs(chance / chance_of_sigma2(ratios[i], count2) - 1) < 0x1p-34);
        }
    }
}

/* At this r the sigma2 directions have no share in either draw. */
static void leftovers_restore_what_rounding_cut_off(void **state) {
    (void)state;
    enum { COUNT2 = 2, SIGMA2 = 0x12, LEFTOVERS = 400000 };
    const double r = 2e-5;
    struct rates rates;
    make_rates(&rates, r);
    struct drawn drawn = add_up_draws(&rates, COUNT2);
    assert_true(drawn.sigma2 == 0);
    struct random random = pw_seeds_for(1, 0, 0, 0, 0).moves;
    double hits = 0;
    for (int i = 0; i < LEFTOVERS; i++)
        hits += pw_rates_leftover(&rates, 6, COUNT2, SIGMA2, &random) == 4;
    double chance = chance_of_sigma2(r, COUNT2) / drawn.left_over;
    harness_assert_agree("chance", (pw_estimate){hits / LEFTOVERS, 0},
                         (pw_estimate){chance, sqrt(chance * (1 - chance) / LEFTOVERS)});
}

static void leaks_come_as_often_as_the_rule_says(void **state) {
    (void)state;
    enum { SIGMA1 = 0x25, COUNT2 = 3, TRIALS = 400000 };
    const double ratios[] = {0.3, 1e-5, 1e-12};
    for (size_t i = 0; i < COUNT_OF(ratios); i++) {
        pw_plan plan = harness_plan(3, ratios[i], 1, 1);
        struct leaks leaks = pw_leaks_for(&plan.model, 6);
        struct random random = pw_seeds_for(1, 0, 0, 0, 0).moves;
        double moves = 0, hits[6] = {0};
        for (int trial = 0; trial < TRIALS; trial++) {
            moves += (double)pw_leaks_gap(&leaks, &random);
            int direction = pw_leaks_try(&leaks, SIGMA1, &random);
            if (direction >= 0) {
                hits[direction]++;
                moves++;
            }
        }
        double chance = chance_of_sigma2(ratios[i], COUNT2);
        for (int k = 0; k < 6; k++) {
            double expected = SIGMA1 >> k & 1 ? 0 : chance * moves;
            harness_assert_agree("leaks", (pw_estimate){hits[k], 0},
                                 (pw_estimate){expected, sqrt(expected * (1 + expected / TRIALS))});
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sites_with_many_neighbours_choose_evenly),
        cmocka_unit_test(a_step_table_shares_its_symbols_evenly),
        cmocka_unit_test(shares_and_leftovers_add_up_to_the_rule),
        cmocka_unit_test(leftovers_restore_what_rounding_cut_off),
        cmocka_unit_test(leaks_come_as_often_as_the_rule_says),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
