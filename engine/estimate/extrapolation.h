/* A random lattice's conductivity from short walks, by extrapolating the slope of <R^2>.
 *
 * In two or more dimensions the slope approaches its limit as a power of t. Its values between
 * successive rows are independent, and about equally precise. So the last four, from T/20 to T, are
 * fitted with that power. The limit has 45 to 65% of the last slope's variance, and reaches the
 * same bias at half the walk time or less.
 *
 * It holds only for walks that are long beside the medium's own time, so only jobs that choose
 * their own walk time use it. The constants were set against solved samples of fifteen media.
 */
#ifndef ENGINE_EXTRAPOLATION_H
#define ENGINE_EXTRAPOLATION_H

#include "estimate/jackknife.h"

enum { EXTRAPOLATED_SLOPES = 4 };

/* The limit, from the rows up to `query.row`, which must be EXTRAPOLATED_SLOPES or more. */
double pw_extrapolated_conductivity(struct replica replica, struct query query);

/* The medium's own time: when the slope had fallen to 30% above this extrapolated limit. */
double pw_crossover_time(const struct evidence *evidence, double limit);

/* The walk time that leaves a relative bias below this limit, and the most bias that a walk time
 * leaves. */
double pw_extrapolation_time(const pw_model *model, double crossover_time, double bias_limit);
double pw_extrapolation_bias(const pw_model *model, double crossover_time, double walk_time);

#endif
