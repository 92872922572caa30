/* The laws by which work grows with a plan. Their amplitudes are those of one core of 2024, and
 * timing a scaled-down plan corrects them. */
#ifndef ENGINE_COST_H
#define ENGINE_COST_H

#include "percwalk.h"

double pw_typical_unit_seconds(const pw_plan *plan, double walk_time);

/* What one walk holds at its end, or a solver for the largest sample. */
double pw_typical_unit_bytes(const pw_plan *plan, double walk_time);

/* How many walks a worker makes side by side, in the time that one would take. */
int pw_typical_lanes(const pw_plan *plan);

/* The plan with its walk time or its sizes cut down until a unit typically takes no more than so
 * long, as far as they can be. */
pw_plan pw_plan_scaled_down(const pw_plan *plan, double unit_seconds);

#endif
