/* Computing a range of units with periodic saves; see range_run.h. */
#include "cli/range_run.h"

#include "cli/save_timer.h"

struct pace {
    struct range_run *run;
    double cpu_seconds; /* kept up to date by the batch */
    double cpu_booked;
    struct save_timer timer;
    bool unsaved, save_failed;
    struct problem *problem;
};

static bool save(struct pace *pace) {
    struct range_run *run = pace->run;
    run->label.seconds += save_timer_lap(&pace->timer);
    run->label.cpu_seconds += pace->cpu_seconds - pace->cpu_booked;
    pace->cpu_booked = pace->cpu_seconds;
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
    bool due =
        save_timer_due(&pace->timer) || held.end == pw_plan_chunk_end(run->plan, 0, held.first);
    return !due || save(pace) ? PW_OK : PW_STOPPED;
}

bool range_run_compute(struct range_run *run, struct range units, struct problem *problem) {
    struct pace pace = {
        .run = run, .timer = save_timer_start(run->save_seconds), .problem = problem};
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
