/* Learning the site's limits; see quota.h. */
#include "slurm/quota.h"

#include <math.h>

#define SHORTEST_PAUSE_SECONDS 1.0
#define LONGEST_PAUSE_SECONDS 30.0

struct quota quota_start(size_t allowed) {
    return (struct quota){.array = allowed, .tasks = allowed, .allowed = allowed};
}

void quota_refuse_array(struct quota *quota, size_t count) {
    quota->array = (count + 1) / 2;
}

/* A task that has delivered may count against the quota for a moment longer, so a level is tried
 * again soon, and seldom only once it has held. */
void quota_refuse_tasks(struct quota *quota, size_t queued, size_t count, double now) {
    double pause = SHORTEST_PAUSE_SECONDS;
    if (count == 1) {
        if (queued == quota->full_at)
            pause = fmin(fmax(pause, 2 * quota->pause), LONGEST_PAUSE_SECONDS);
        quota->full_at = queued;
        quota->pause = pause;
    }
    quota->tasks = queued + count / 2;
    quota->step = 1;
    quota->grow_at = now + pause;
}

void quota_relax(struct quota *quota, double now) {
    if (quota->tasks >= quota->allowed || now < quota->grow_at)
        return;
    size_t left = quota->allowed - quota->tasks;
    quota->tasks += quota->step < left ? quota->step : left;
    quota->step *= 2;
    quota->grow_at = now + SHORTEST_PAUSE_SECONDS;
}
