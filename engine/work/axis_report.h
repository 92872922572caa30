/* What the part of a solved image holds in place of a tally: all that is known of one axis. */
#ifndef ENGINE_AXIS_REPORT_H
#define ENGINE_AXIS_REPORT_H

#include "percwalk.h"

/* All zeros is an axis that has not been begun. Conductivities are those of the whole image, with
 * the outside as an insulator, and their errors are bounds. */
struct axis_state {
    uint32_t iterations;
    bool solved;
    bool percolates; /* known from the first iteration on */
    bool stalled;

    /* The mean current along each axis in a unit field along this one. Until the axis is solved,
     * only its own entry is known, and neither are the voxels in the clusters that cross it. */
    pw_estimate column[3];
    uint64_t connected_voxels;
};

static inline bool axis_is_begun(const struct axis_state *state) {
    return state->solved || state->iterations > 0;
}

struct axis_report {
    int axis;
    struct axis_state state;
    double share;          /* of the whole job's work that is done */
    pw_estimate history[]; /* the conductivity after each iteration */
};

#endif
