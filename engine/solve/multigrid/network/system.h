/* The equations of up to four axes of a network, one in each lane. */
#ifndef ENGINE_NETWORK_SYSTEM_H
#define ENGINE_NETWORK_SYSTEM_H

#include "solve/multigrid/network/graph.h"

/* The finest level holds the residual, the new direction and its product, and as its second
 * direction the last step. */
struct network_system {
    struct network_graph graph;
    int axes[MOST_LANES];
    void *potential, *step_product;
    bool moved; /* false while the potential and the last step are 0, and not stored */
    double energy[MOST_LANES];
    double renewed[MOST_LANES]; /* 1 where an evaluation replaces the residual, else 0 */
    double offset[MOST_LANES];  /* taken from the potential first */
    double of_new[MOST_LANES], of_last[MOST_LANES];
};

/* Steps whose context is the system. */
struct network_kernel {
    const struct smoother *smoother;
    step_function *clear;    /* the residual and the offset, by tiles */
    step_function *evaluate; /* adds to the residual and the energy, by slices of the edges */
    step_function *overlap;  /* zAp and pr, by tiles */
    step_function *move;     /* takes a step, by tiles */
};

extern const struct network_kernel pw_network_kernel_portable, pw_network_kernel_avx2;

#endif
