/* When to save work in progress: soon after it starts, so that a short run has something to show,
 * and then at doubling intervals, so that a long one spends little on it. */
#ifndef PERCWALK_CLI_SAVE_TIMER_H
#define PERCWALK_CLI_SAVE_TIMER_H

#include <math.h>
#include <stdbool.h>

#include "base/clock.h"

#define SAVE_TIMER_FIRST_SECONDS 0.25

struct save_timer {
    double started; /* the present interval, on clock_seconds */
    double interval, longest;
};

static inline struct save_timer save_timer_start(double longest) {
    return (struct save_timer){clock_seconds(), SAVE_TIMER_FIRST_SECONDS, longest};
}

static inline bool save_timer_due(const struct save_timer *timer) {
    return clock_seconds() >= timer->started + timer->interval;
}

/* Starts the next interval, and returns the seconds that the last one took. */
static inline double save_timer_lap(struct save_timer *timer) {
    double before = timer->started;
    timer->started = clock_seconds();
    timer->interval = fmin(2 * timer->interval, timer->longest);
    return timer->started - before;
}

#endif
