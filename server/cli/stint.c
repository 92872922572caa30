/* Walking a range of units with periodic saves; see stint.h. */
#include "cli/stint.h"

#include <math.h>

#include "base/clock.h"

#define FIRST_SAVE_SECONDS 0.25

struct pace {
    struct stint *stint;
    double cpu_seconds; /* kept up to date by the batch */
    double cpu_booked, booked_at;
    double interval;
    bool unsaved, save_failed;
    struct problem *problem;
};

static bool save(struct pace *pace) {
    struct stint *stint = pace->stint;
    double now = clock_seconds();
    stint->label.seconds += now - pace->booked_at;
    stint->label.cpu_seconds += pace->cpu_seconds - pace->cpu_booked;
    pace->booked_at = now;
    pace->cpu_booked = pace->cpu_seconds;
    pace->interval = fmin(2 * pace->interval, stint->save_seconds);
    pace->unsaved = false;
    pace->save_failed = !stint->save(stint, pace->problem);
    return !pace->save_failed;
}

static pw_status take(void *context, pw_part *part) {
    struct pace *pace = context;
    struct stint *stint = pace->stint;
    if (stint->part) {
        pw_status status = pw_part_join(stint->part, part);
        pw_part_free(part);
        if (status != PW_OK)
            return status;
    } else {
        stint->part = part;
    }
    pace->unsaved = true;

    struct range held = parcel_units(stint->part);
    bool due = clock_seconds() >= pace->booked_at + pace->interval ||
               held.end == pw_plan_chunk_end(stint->plan, 0, held.first);
    return !due || save(pace) ? PW_OK : PW_STOPPED;
}

bool stint_walk(struct stint *stint, struct range units, struct problem *problem) {
    struct pace pace = {.stint = stint,
                        .booked_at = clock_seconds(),
                        .interval = FIRST_SAVE_SECONDS,
                        .problem = problem};
    struct batch_options options = stint->options;
    options.cpu_seconds = &pace.cpu_seconds;
    pw_chunk chunk = {0, stint->walk_time, units.first, range_size(units)};
    pw_status status = batch_run_range(stint->plan, chunk, &options, take, &pace);

    if (pace.save_failed || (pace.unsaved && !save(&pace)))
        return false;
    if (status == PW_STOPPED)
        return problem_set(problem, 500, NULL, "stopped by a signal");
    return status == PW_OK || problem_set(problem, 500, NULL, "%s", pw_status_message(status));
}

void stint_drop(struct stint *stint) {
    pw_part_free(stint->part);
    stint->part = NULL;
    stint->label.seconds = stint->label.cpu_seconds = 0;
}
