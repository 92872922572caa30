/* What a job keeps of a solved image, in place of a tally. */
#ifndef ENGINE_AXES_H
#define ENGINE_AXES_H

#include "job/series.h"

/* Start from {0}. */
struct solved_axes {
    struct axis_state states[3];
    double share; /* of the work; it is not saved, as a new solver starts its axis again */
};

/* Takes in what a report adds, with a series row for each new iteration. An axis that is solved
 * again repeats its iterations, and those add nothing. */
pw_status pw_axes_add(struct solved_axes *axes, const pw_plan *plan,
                      const struct axis_report *report, struct series *series);

/* Whether any axis has an estimate. */
bool pw_axes_begun(const struct solved_axes *axes);

void pw_axes_write(const struct solved_axes *axes, struct writer *writer);
void pw_axes_read(struct solved_axes *axes, struct reader *reader);

#endif
