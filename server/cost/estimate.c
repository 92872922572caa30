/* Every job is first guessed from the laws alone. A few are then timed, and each of the others is
 * corrected as the nearest of those was. */
#include "cost/estimate.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/json.h"

static const double CPU_SECONDS = 0.24, ADVICE_CPU_SECONDS = 0.05;
static const double WALL_SECONDS = 0.65, ADVICE_WALL_SECONDS = 0.8; /* on a busy machine */
enum { MOST_TIMED = 4 };

/* The laws alone are not this far off. */
static const double SAFE_MARGIN = 100;

static const char *const DOUBTS[] = {
    [PW_DOUBT_NONE] = "",
    [PW_DOUBT_COUNT] = "How many clusters the target_error takes shows only as the job runs.",
    [PW_DOUBT_SCALE] = "This is scaled up from far shorter walks or smaller samples.",
    [PW_DOUBT_PIECE] = "This is scaled up from a piece in the middle of the image.",
    [PW_DOUBT_WALK_TIME] = "The walk time that \"auto\" finds shows only as the job runs.",
    [PW_DOUBT_SPEED] = "Nothing could be timed just now, so this is for a typical CPU and medium.",
    [PW_DOUBT_IMAGE] =
        "No telling piece of the image could be read in time, so this goes by its size.",
    [PW_DOUBT_LEVELLING] =
        "Only a lower bound is sure: a short trial cannot show how long walks must be here.",
    [PW_DOUBT_SURVIVAL] =
        "Only a lower bound is sure: below the threshold, few clusters outlast so long a walk.",
};

struct entry {
    double guess; /* seconds, by the laws alone */
    pw_cost cost;
    bool is_timed;
    bool is_doomed; /* it would fail at once */
};

/* ---- Each job ------------------------------------------------------------------------------- */

/* The index of the nearest job that is timed, or `count` if none is. */
static size_t nearest_timed(const struct entry *entries, size_t count, size_t index) {
    for (size_t distance = 0; distance < count; distance++) {
        if (index + distance < count && entries[index + distance].is_timed)
            return index + distance;
        if (distance <= index && entries[index - distance].is_timed)
            return index - distance;
    }
    return count;
}

/* The job that is dearest, and furthest from those that are timed; or `count` if none is left. */
static size_t next_to_time(const struct entry *entries, size_t count) {
    size_t best = count;
    double most = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t near = nearest_timed(entries, count, i);
        const double weight =
            entries[i].guess * (near == count ? 1 : fabs((double)near - (double)i));
        if (weight > most) {
            most = weight;
            best = i;
        }
    }
    return best;
}

static void correct(struct entry *entry, const struct entry *timed) {
    const double ratio = entry->guess / timed->guess;
    entry->cost.seconds = ratio * timed->cost.seconds;
    entry->cost.least = ratio * timed->cost.least / 1.5;
    entry->cost.most = isinf(timed->cost.most) ? INFINITY : ratio * timed->cost.most * 1.5;
    entry->cost.doubt = timed->cost.doubt;
}

static pw_status cost_all(const struct cost_job *jobs, struct entry *entries, size_t count,
                          const struct cost_machine *machine, struct cost_effort effort) {
    for (size_t i = 0; i < count; i++) {
        const pw_status status =
            cost_of_job(&jobs[i], machine, (struct cost_effort){0}, &entries[i].cost);
        entries[i].is_doomed = status == PW_NO_SURVIVORS;
        entries[i].guess = entries[i].cost.seconds;
        if (status != PW_OK && !entries[i].is_doomed)
            return status;
    }
    const size_t timed = count < MOST_TIMED ? count : MOST_TIMED;
    effort.cpu_seconds /= (double)timed;
    for (size_t turn = 0; turn < timed && (turn == 0 || clock_seconds() < effort.deadline);
         turn++) {
        const size_t i = next_to_time(entries, count);
        pw_cost cost;
        if (i == count || cost_of_job(&jobs[i], machine, effort, &cost) != PW_OK ||
            (turn > 0 && clock_seconds() > effort.deadline))
            break;
        entries[i].cost = cost;
        entries[i].is_timed = true;
    }
    for (size_t i = 0; i < count; i++) {
        const size_t near = nearest_timed(entries, count, i);
        if (near != i && near != count && !entries[i].is_doomed)
            correct(&entries[i], &entries[near]);
    }
    return PW_OK;
}

/* ---- All together --------------------------------------------------------------------------- */

static void add_up(const struct entry *entries, size_t count, struct estimate *estimate) {
    for (size_t i = 0; i < count; i++) {
        const pw_cost *cost = &entries[i].cost;
        estimate->seconds += cost->seconds;
        estimate->least += cost->least;
        estimate->most += cost->most;
        estimate->memory = fmax(estimate->memory, cost->memory);
        if (cost->least > entries[estimate->dearest].cost.least)
            estimate->dearest = i;
    }
    estimate->cost = entries[estimate->dearest].cost;
}

static void write_note(const struct cost_job *jobs, const struct entry *entries, size_t count,
                       const struct cost_machine *machine, struct estimate *estimate) {
    const double walk_limit =
        fmin((double)machine->memory, 2 * (double)pw_worker_options_default().memory_limit);
    pw_doubt doubt = estimate->cost.doubt;
    const char *warning = "";
    for (size_t i = 0; i < count; i++) {
        const pw_cost *cost = &entries[i].cost;
        doubt = isinf(cost->most) ? cost->doubt : doubt;
        if (entries[i].is_doomed)
            warning = "With this p, no cluster outlasts the walk time: such a job fails at once.";
        else if (jobs[i].spec.plan.method == PW_WALK && cost->unit_memory > walk_limit)
            warning = "One such walk may need more memory than it can have, and fail the job.";
    }
    (void)snprintf(estimate->note, sizeof estimate->note, "%s%s%s", warning,
                   warning[0] && doubt != PW_DOUBT_NONE ? " " : "", DOUBTS[doubt]);
}

bool estimate_make(const struct cost_job *jobs, size_t count, const struct cost_machine *machine,
                   const atomic_bool *stop, struct estimate *estimate, struct problem *problem) {
    const double start = clock_seconds();
    struct entry *entries = calloc(count, sizeof *entries);
    const struct cost_effort effort = {CPU_SECONDS, start + WALL_SECONDS, stop};
    const pw_status status =
        entries ? cost_all(jobs, entries, count, machine, effort) : PW_NO_MEMORY;
    if (status == PW_OK) {
        *estimate = (struct estimate){0};
        add_up(entries, count, estimate);
        write_note(jobs, entries, count, machine, estimate);
        estimate->exceeds_limit = estimate->cost.least > machine->max_cpu_seconds;
        estimate->advice =
            advice_for(&jobs[estimate->dearest], &estimate->cost, machine,
                       (struct cost_effort){ADVICE_CPU_SECONDS, start + ADVICE_WALL_SECONDS, stop});
    }
    if (status == PW_OK && count > 1 && estimate->advice.text[0]) {
        const struct advice own = estimate->advice;
        (void)snprintf(estimate->advice.text, sizeof estimate->advice.text,
                       "Job %zu costs most. %.280s", estimate->dearest + 1, own.text);
    }
    free(entries);
    return status == PW_OK || problem_from_engine(problem, status);
}

/* ---- The limit ------------------------------------------------------------------------------ */

bool estimate_is_needless(const struct cost_job *job, const struct cost_machine *machine) {
    pw_cost cost;
    return cost_of_job(job, machine, (struct cost_effort){0}, &cost) != PW_OK ||
           SAFE_MARGIN * cost.seconds < machine->max_cpu_seconds;
}

bool estimate_check_limit(const struct estimate *estimate, size_t count,
                          const struct cost_machine *machine, struct problem *problem) {
    if (!estimate->exceeds_limit)
        return true;
    char subject[48] = "this job";
    if (count > 1)
        (void)snprintf(subject, sizeof subject, "job %zu of this study", estimate->dearest + 1);
    const char *advice = estimate->advice.text;
    const pw_cost *cost = &estimate->cost;
    const bool is_bound = isinf(cost->most);
    return problem_set(problem, 422, NULL,
                       "%s would take %s %s of CPU time, and this server allows a job %g CPU hours "
                       "(%s) by --max-cpu-hours. %s",
                       subject, is_bound ? "at least" : "about",
                       clock_format_span(is_bound ? cost->least : cost->seconds).text,
                       machine->max_cpu_seconds / 3600,
                       clock_format_span(machine->max_cpu_seconds).text,
                       advice[0] ? advice : "Ask for less, or have the operator raise the limit.");
}

/* ---- The document --------------------------------------------------------------------------- */

/* More digits would claim too much. */
static json_t *two_digits(double value) {
    char text[32];
    (void)snprintf(text, sizeof text, "%.1e", value);
    return json_from_double(strtod(text, NULL));
}

json_t *estimate_to_json(const struct estimate *estimate) {
    const char *note = estimate->note, *advice = estimate->advice.text;
    json_t *object = json_object();
    return json_built(object,
                      json_put(object, "cpu_seconds", two_digits(estimate->seconds)) &&
                          json_put(object, "cpu_seconds_low", two_digits(estimate->least)) &&
                          json_put(object, "cpu_seconds_high", two_digits(estimate->most)) &&
                          json_put(object, "memory_bytes", two_digits(estimate->memory)) &&
                          json_put(object, "note", json_from_text(note[0] ? note : NULL)) &&
                          json_put(object, "advice", json_from_text(advice[0] ? advice : NULL)) &&
                          json_put(object, "exceeds_limit", json_boolean(estimate->exceeds_limit)));
}
