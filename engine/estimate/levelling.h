/* How far the slope of <R^2> still is from its limit, and how long walks must be to get there.
 *
 * Seeing a bias of 0.3% directly would cost more than the measurement. So we measure the slope's
 * excess at earlier times, where it is large, and carry it forward by a power law that falls more
 * slowly than the true one. That cannot foresee a fall which has not begun, so the medium's own
 * time scales set a least walk time as well.
 */
#ifndef ENGINE_LEVELLING_H
#define ENGINE_LEVELLING_H

#include "estimate/jackknife.h"

/* The walk time below which a level slope proves nothing, if a relative bias of `tolerance`
 * matters. For an image it counts on the conductivities in `evidence` or, if that is NULL, on
 * free diffusion. */
double pw_settling_time(const pw_model *model, const struct evidence *evidence, double tolerance);

/* The bias likely to be left in an axis's late conductivity, in the same units. */
double pw_remaining_bias(const struct evidence *evidence, int axis);

enum verdict_kind {
    VERDICT_MORE_WALKS, /* too noisy to tell */
    VERDICT_LONGER,     /* make a new trial, at `walk_time` */
    VERDICT_LEVEL       /* measure at `walk_time` */
};

struct verdict {
    enum verdict_kind kind;
    double walk_time;
};

/* What a trial has shown along an axis. With `last_look`, never VERDICT_MORE_WALKS. */
struct verdict pw_judge_axis(const struct evidence *evidence, int axis, double bias_limit,
                             bool last_look);

#endif
