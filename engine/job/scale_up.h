/* What a finished job of scaled-down units says of the course of the full plan. */
#ifndef ENGINE_SCALE_UP_H
#define ENGINE_SCALE_UP_H

#include "job/outlook.h"

/* Sets the units that its target_error takes, if the small job shows a spread. One that solves must
 * have a single size. */
void pw_scale_up_units(const pw_plan *plan, const pw_job *small, struct course *course);

/* Sets the search and the walk time of PW_AUTO on an image that takes `growth` times as long to
 * cross as the plan's medium. False if they may be far longer. */
bool pw_scale_up_search(const pw_plan *plan, const pw_job *small, double growth,
                        struct course *course);

#endif
