/* Computing a range of units with periodic saves; see range_run.h. */
#include "cli/range_run.h"

#include <math.h>

#include "base/clock.h"

#define FIRST_SAVE_SECONDS 0.25

struct pace {
    struct range_run *run;
    double cpu_seconds; /* kept up to date by the batch */
    double cpu_booked, booked_at;
    double interval;
    bool unsaved, save_failed;
    struct problem *problem;
};

static bool save(struct pace *pace) {
    struct range_run *run = pace->run;
    double now = clock_seconds();
    run->label.seconds += now - pace->booked_at;
    run->label.cpu_seconds += pace->cpu_seconds - pace->cpu_booked;
    pace->booked_at = now;
    pace->cpu_booked = pace->cpu_seconds;
    pace->interval = fmin(2 * pace->interval, run->save_seconds);
    pace->unsaved = false;
    pace->save_failed = !run->save(run, pace->problem);
    return !pace->save_failed;
}

static pw_status take(void *context, pw_part *part) {
    struct pace *pace = context;
    struct range_run *run = pace->run;
    if (run->part) {
        pw_status status = pw_part_join(run->part, part);
        pw_part_free(part);
        if (status != PW_OK)
            return status;
    } else {
        run->part = part;
    }
    pace->unsaved = true;

    struct range held = part_file_units(run->part);
    bool due = clock_seconds() >= pace->booked_at + pace->interval ||
               held.end == pw_plan_chunk_end(run->plan, 0, held.first);
    return !due || save(pace) ? PW_OK : PW_STOPPED;
}

bool range_run_compute(struct range_run *run, struct range units, struct problem *problem) {
    struct pace pace = {.run = run,
                        .booked_at = clock_seconds(),
                        .interval = FIRST_SAVE_SECONDS,
                        .problem = problem};
    struct batch_options options = run->options;
    options.cpu_seconds = &pace.cpu_seconds;
    pw_chunk chunk = {0, run->walk_time, units.first, range_size(units)};
    pw_status status = batch_run_range(run->plan, chunk, &options, take, &pace);

    if (pace.save_failed || (pace.unsaved && !save(&pace)))
        return false;
    if (status == PW_STOPPED)
        return problem_set(problem, 500, NULL, "stopped by a signal");
    return status == PW_OK || problem_set(problem, 500, NULL, "%s", pw_status_message(status));
}

void range_run_drop(struct range_run *run) {
    pw_part_free(run->part);
    run->part = NULL;
    run->label.seconds = run->label.cpu_seconds = 0;
}
