#include "job/rehearsal.h"

#include <math.h>

#include "job/worker.h"
#include "model/cost.h"

enum { EFFORT = 500000, MOST_MEMORY = 256 << 20, MOST_CHUNK = 256 };

static double read_clock(const pw_cost_options *options) {
    return options->clock.read(options->clock.context);
}

static pw_status take_turn(pw_job *job, pw_worker *worker) {
    const uint64_t most = job->plan.method == PW_SOLVE ? 1 + job->done / 8 : 8 + job->done / 8;
    pw_status status = PW_OK;
    pw_chunk chunk;
    while (status == PW_OK && pw_worker_appetite(worker) > 0 &&
           pw_job_next(job, lesser(most, MOST_CHUNK), &chunk))
        status = pw_worker_feed(worker, chunk);
    if (status == PW_OK)
        status = pw_worker_run(worker, EFFORT);
    for (pw_part *part; status == PW_OK && (part = pw_worker_take(worker));)
        status = pw_job_accept(job, part);
    return status;
}

pw_status pw_rehearse(struct rehearsal *rehearsal, const pw_cost_options *options, double seconds,
                      double stands_for) {
    pw_job *job = rehearsal->job;
    const pw_worker_options choice = {.cpu = options->cpu, .memory_limit = MOST_MEMORY};
    const double start = seconds > 0 ? read_clock(options) : INFINITY;
    pw_worker *worker = NULL;
    pw_status status = isfinite(start) ? pw_worker_new(&job->plan, &choice, &worker) : PW_STOPPED;
    if (status == PW_OK)
        pw_worker_stand_for(worker, stands_for);
    while (status == PW_OK && !pw_job_done(job)) {
        status = take_turn(job, worker);
        rehearsal->memory = fmax(rehearsal->memory, (double)pw_worker_memory(worker));
        const double spent = read_clock(options) - start;
        if (isfinite(spent))
            rehearsal->seconds = spent;
        if (status == PW_OK && (isinf(spent) || (spent > seconds && !pw_job_done(job))))
            status = PW_STOPPED;
    }
    pw_worker_free(worker);
    return status;
}

double pw_rehearsal_slowness(const struct rehearsal *rehearsal) {
    const pw_job *job = rehearsal->job;
    const double units = (double)pw_stage_limit(&job->plan, 0);
    return rehearsal->seconds / (units * pw_typical_unit_seconds(&job->plan, job->walk_time));
}

/* A plan of whole rounds of lanes, that typically takes about so long. */
static pw_plan plan_to_last(const pw_plan *plan, double seconds, uint64_t least) {
    pw_plan small = pw_plan_scaled_down(plan, seconds / (double)least);
    const double rounds =
        seconds / (double)least / pw_typical_unit_seconds(&small, small.walk_time);
    small.clusters = least * (uint64_t)fmax(1, rounds);
    small.sets = 1;
    small.target_error = 0;
    /* Walkers that start on sigma2 hardly move until 1/r, which short walks would not reach. */
    if (small.walk_time < plan->walk_time && plan->walk_time * plan->model.r > 1)
        small.model.start = PW_EQUILIBRIUM;
    return small;
}

/* Each try is sized by the speed of the one before, so a slow CPU or a hard medium wastes little.
 */
struct rehearsal pw_rehearse_units(const pw_plan *plan, const pw_cost_options *options,
                                   double seconds, uint64_t least) {
    static const double SHARES[] = {0.02, 0.1, 0.55};
    struct rehearsal best = {0};
    double slowness = 1, left = seconds;
    for (size_t i = 0; left > 0 && i < sizeof SHARES / sizeof *SHARES; i++) {
        const pw_plan small = plan_to_last(plan, SHARES[i] * seconds / slowness, least);
        struct rehearsal next = {0};
        const bool done = pw_job_new(&small, &next.job) == PW_OK &&
                          pw_rehearse(&next, options, left, plan->walk_time) == PW_OK &&
                          next.seconds > 0;
        pw_job_free(done ? best.job : next.job);
        if (!done)
            break;
        best = next;
        slowness = pw_rehearsal_slowness(&best);
        left -= best.seconds;
        if (best.seconds > left)
            break;
    }
    return best;
}
