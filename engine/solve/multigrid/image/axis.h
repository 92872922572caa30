/* Solves one axis of an image: descends until a lower bound confirms the target, or it stalls. */
#ifndef ENGINE_IMAGE_AXIS_H
#define ENGINE_IMAGE_AXIS_H

#include "solve/multigrid/descent.h"
#include "solve/multigrid/image/system.h"

/* What other threads may read: the iterations below `count`, and the result once `solved`. */
struct axis_log {
    struct image_iteration iterations[IMAGE_MOST_ITERATIONS];
    _Atomic int count;
    struct image_axis result;
    atomic_bool solved;
};

struct axis_solve {
    struct image_system *system;
    struct axis_log *log;
    int axis;
    double target_error;
    /* Hears after each iteration how many have been done, and how many more seem needed. */
    void (*forecast)(void *context, double done, double left);
    void *context;

    /* The rest starts zeroed. Energies are in the layout's units. */
    struct descent descent;
    double upper, lower; /* bounds on the least energy */
    double crossing;     /* the conductance of the links whose currents give off-diagonal terms */
    double looseness;    /* of the gap between the bounds, over the likely error */
    double best_fall;
    int best_step;
};

/* A step that adds all those of the axis. The context is the solve. */
step_function pw_axis_solve;

/* Whether floats can reach a target on an image. */
bool pw_axis_suits_floats(const struct layout *layout, double target_error);

#endif
