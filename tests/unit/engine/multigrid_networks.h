/* Networks for the multigrid's tests and benchmark, and their energies by dense elimination. */
#ifndef TESTS_MULTIGRID_NETWORKS_H
#define TESTS_MULTIGRID_NETWORKS_H

#include "base/random.h"
#include "solve/network.h"

static inline struct random test_seeded(uint64_t seed) {
    return pw_seeds_for(seed, 0, 0, 0, 0).moves;
}

struct network test_network_new(int dimension, uint32_t nodes, size_t most_edges);
void test_network_free(struct network *network);

/* Returns the edge's displacement, which starts as 0. */
double *test_network_add(struct network *network, uint32_t from, uint32_t to, double g);

/* Periodic bonds, of conductance 1 with chance p and otherwise r. */
struct network test_network_bonds(int dimension, uint32_t side, double p, double r,
                                  struct random *random);

/* The same with bonds of 1, but each cluster of the chosen ones is a single node. */
struct network test_network_contracted(int dimension, uint32_t side, double p,
                                       struct random *random);

/* The sum of g (x[a] + drop of v_a) (x[b] + drop of v_b), where v_a minimises the energy along a.
 * It shares nothing with the engine. `potential`, if given, gets v_a. */
double test_network_dense(const struct network *network, int a, int b, double *potential);

#endif
