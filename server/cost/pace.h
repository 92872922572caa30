/* A running job's time left, from its outlook and its speed. Use a pace from one thread at a time.
 */
#ifndef PERCWALK_COST_PACE_H
#define PERCWALK_COST_PACE_H

#include <percwalk.h>

struct pace_mark {
    double time;        /* on clock_seconds */
    double cpu_seconds; /* from any start */
    pw_outlook outlook;
};

/* Start from {0}. */
struct pace {
    struct pace_mark older, newer;
    double efficiency; /* work for a CPU second */
    double speed;      /* work for a second */
};

/* In seconds; NaN until it has had two marks with some CPU time between them. */
double pace_time_left(struct pace *pace, struct pace_mark mark);

#endif
