/* The random streams and the medium's hash. */
#include <math.h>

#include "base/random.h"
#include "harness.h"
#include "walk/lattice.h"

/* Fails unless a sum of `count` random signs is as small as chance would have it. Thousands are
 * tested, so the bound is 5 standard errors. */
static void assert_balanced(int64_t sum, int count) {
    assert_true(fabs((double)sum) < 5 * sqrt(count));
}

/* Random123's known answer for Philox4x64-10 with a zero key and counter. */
static void seeds_come_from_philox(void **state) {
    (void)state;
    struct seeds seeds = pw_seeds_for(0, 0, 0, 0, 0);
    assert_int_equal(seeds.moves.a, 0xca36314c);
    assert_int_equal(seeds.moves.b, 0x16554d9e);
    assert_int_equal(seeds.start, 0x7e68b68aec7ba23b);
}

/* Each bit against itself a draw later, and against the same draw of the next seed and cluster. */
static void neighbouring_streams_are_unrelated(void **state) {
    (void)state;
    enum { CLUSTERS = 2000, DRAWS = 20 };
    for (uint64_t seed = 1; seed <= 3; seed++) {
        int64_t sums[4][32] = {{0}};
        for (uint64_t cluster = 0; cluster < CLUSTERS; cluster++) {
            struct random own = pw_seeds_for(seed, 0, 0, cluster, 0).moves;
            struct random next_seed = pw_seeds_for(seed + 1, 0, 0, cluster, 0).moves;
            struct random next_cluster = pw_seeds_for(seed, 0, 0, cluster + 1, 0).moves;
            for (uint32_t draw = 0, before = 0; draw < DRAWS; draw++) {
                uint32_t bits = random_next(&own);
                const uint32_t words[4] = {bits, bits ^ before, bits ^ random_next(&next_seed),
                                           bits ^ random_next(&next_cluster)};
                for (int i = 0; i < 4 * 32; i++)
                    sums[i / 32][i % 32] += words[i / 32] >> i % 32 & 1 ? 1 : -1;
                before = bits;
            }
        }
        for (int i = 0; i < 4 * 32; i++)
            assert_balanced(sums[i / 32][i % 32], CLUSTERS * DRAWS);
    }
}

static struct lattice make_lattice(pw_percolation percolation, double p) {
    pw_plan plan = harness_plan(6, 0, 1, 1);
    plan.model.percolation = percolation;
    plan.model.p = p;
    struct lattice lattice;
    pw_lattice_init(&lattice, &plan.model);
    return lattice;
}

/* The Walsh transform gives the correlation of every subset of the twelve sites or bonds around a
 * site. A linear hash would fail on the parallelograms among them. */
static void assert_surroundings_are_independent(pw_percolation percolation, uint64_t seed) {
    enum { SITES = 300000, PATTERNS = 1 << MAX_DIRECTIONS };
    struct lattice lattice = make_lattice(percolation, 0.5);
    struct seeds seeds = pw_seeds_for(seed, 0, 0, 0, 0);
    struct key key = {seeds.medium[0], seeds.medium[1]};
    int64_t counts[PATTERNS] = {0};
    for (int site = 0; site < SITES; site++) {
        int pattern = 0;
        for (int k = 0; k < MAX_DIRECTIONS; k++)
            pattern |= lattice_is_sigma1(&lattice, lattice_probe(&lattice, key, k)) << k;
        counts[pattern]++;
        for (int step = 0; step < 3; step++) /* far enough not to share a neighbour */
            key = lattice_step(&lattice, key, 2 * (int)random_below(&seeds.moves, 6));
    }
    for (int bit = 1; bit < PATTERNS; bit *= 2) {
        for (int i = 0; i < PATTERNS; i++) {
            if (i & bit) {
                int64_t without = counts[i ^ bit];
                counts[i ^ bit] = without + counts[i];
                counts[i] = without - counts[i];
            }
        }
    }
    for (int subset = 1; subset < PATTERNS; subset++)
        assert_balanced(counts[subset], SITES);
}

static void the_medium_has_no_local_pattern(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= 3; seed++) {
        assert_surroundings_are_independent(PW_SITE, seed);
        assert_surroundings_are_independent(PW_BOND, seed);
    }
}

static void both_ends_of_a_bond_see_the_same_bond(void **state) {
    (void)state;
    struct lattice lattice = make_lattice(PW_BOND, 0.5);
    struct key key = {12345, 67890};
    for (int k = 0; k < MAX_DIRECTIONS; k++) {
        struct key out = lattice_probe(&lattice, key, k);
        struct key back = lattice_probe(&lattice, lattice_step(&lattice, key, k), k ^ 1);
        assert_memory_equal(&out, &back, sizeof out);
    }
}

static void a_start_can_be_put_on_either_component(void **state) {
    (void)state;
    struct lattice lattice = make_lattice(PW_SITE, 1e-6);
    for (uint32_t i = 0; i < 1000; i++) {
        struct seeds seeds = pw_seeds_for(1, 0, 0, i, 0);
        struct key key = {seeds.medium[0], seeds.medium[1]};
        assert_true(lattice_is_sigma1(&lattice, pw_lattice_key_given(&lattice, key, true)));
        assert_false(lattice_is_sigma1(&lattice, pw_lattice_key_given(&lattice, key, false)));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(seeds_come_from_philox),
        cmocka_unit_test(neighbouring_streams_are_unrelated),
        cmocka_unit_test(the_medium_has_no_local_pattern),
        cmocka_unit_test(both_ends_of_a_bond_see_the_same_bond),
        cmocka_unit_test(a_start_can_be_put_on_either_component),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
