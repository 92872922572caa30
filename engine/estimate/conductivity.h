/* Conductivity from the slope of <R^2> against t between two rows.
 *
 * Once walks pass the correlation length, <R^2> = 2d D_w t plus a constant. The slope drops that
 * constant, where the ratio of Eq. 4 would keep it.
 */
#ifndef ENGINE_CONDUCTIVITY_H
#define ENGINE_CONDUCTIVITY_H

#include "estimate/jackknife.h"

/* As `which`: a lattice's conductivity, or the mean over an image's measured axes. */
enum { ALL_AXES = -1 };

/* Eqs. 3, A3 and A6, over the time from row `earlier` to `row`, along axis `which`. */
double pw_conductivity(struct replica replica, struct query query);

/* The same with its error, from the row before `row`, or extrapolated: what a job reports. */
pw_estimate pw_late_conductivity(const struct evidence *evidence, int row, int axis);

/* Lists the conductivities by which a job is judged: each conducting axis of an image, or ALL_AXES
 * for a lattice. Returns how many there are. */
int pw_judged_axes(const pw_model *model, int axes[3]);

/* The largest relative error among those, or that of <R^2> where there is no conductivity: what
 * target_error is held against. Infinite while nothing positive is known. */
double pw_relative_error(const struct evidence *evidence);

/* Fills in the axes and off-diagonal terms of an image's result. */
void pw_estimate_axes(const struct evidence *evidence, pw_result *result);

#endif
