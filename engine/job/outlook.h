/* How a job is likely to go on, by what it has seen so far and by what is typical. */
#ifndef ENGINE_OUTLOOK_H
#define ENGINE_OUTLOOK_H

#include "job/job.h"

struct course {
    double search;    /* typical seconds of the trials from the start of this stage on */
    double walk_time; /* of the measurement */
    double units;     /* of the whole measurement */
};

struct course pw_job_course(const pw_job *job);

/* Whether the course's units are a mere guess, which the spread of a few units would better. */
bool pw_job_count_is_open(const pw_job *job);

/* Typical seconds of the trials that lead from one of this length to that walk time. */
double pw_search_seconds(const pw_plan *plan, double trial_time, double walk_time);

/* The units at which a job stops, if one unit has this relative spread. For a solved lattice it is
 * that of a sample of the largest size. */
double pw_units_for_spread(const pw_plan *plan, double spread);

#endif
