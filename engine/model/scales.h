/* A random lattice's own length and time, by the scaling laws of percolation with measured
 * amplitudes. They are good to a factor of two or three, in 2 to 6 dimensions. */
#ifndef ENGINE_SCALES_H
#define ENGINE_SCALES_H

#include "percwalk.h"

/* In lattice spacings. */
double pw_correlation_length(const pw_model *model);

/* When the slope of <R^2> in a diffusive lattice has fallen to 30% above its limit. */
double pw_typical_crossover_time(const pw_model *model);

/* The relative spread of the conductivities of periodic samples. */
double pw_typical_sample_spread(const pw_model *model, double side);

/* Whether fewer than about 1% of the clusters could outlast a walk, at so long a walk time that
 * finding that out by attempts would take minutes. */
bool pw_plan_lacks_survivors(const pw_plan *plan);

#endif
