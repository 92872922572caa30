/* Each way changes a copy of the job, and says how. The first that is far cheaper by the laws alone
 * is timed, and named if it still is. */
#include "cost/advice.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"

static const double FAR_CHEAPER = 4;

/* Nobody needs advice on a job that takes less, unless the server refuses it. */
static const double WORTH_SAVING_SECONDS = 10;

static const double FINEST_EXPONENT_ERROR = 0.005, FINEST_ERROR = 0.001, ROUGHEST_ERROR = 0.05;

struct change {
    struct cost_job job;
    char words[200];
};

typedef bool way(struct change *change, const pw_cost *cost);

/* The next of 1, 2, 5, 10 and so on. */
static double round_up(double value) {
    const double decade = pow(10, floor(log10(value))), digit = 0.999 * value / decade;
    return decade * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

/* The relative error that a walk asks for, or about what its clusters give. */
static double error_of_walks(const pw_plan *plan, const pw_cost *cost) {
    return fmax(plan->target_error, fmin(round_up(1 / sqrt(cost->units)), ROUGHEST_ERROR));
}

static bool solve_lattice(struct change *change, const pw_cost *cost) {
    pw_plan *plan = &change->job.spec.plan;
    const pw_regime regime = pw_model_regime(&plan->model);
    if (change->job.spec.is_image || plan->method != PW_WALK || regime == PW_TRAPPED)
        return false;
    const bool critical = regime == PW_ANOMALOUS;
    const double error =
        fmax(error_of_walks(plan, cost), critical ? FINEST_EXPONENT_ERROR : FINEST_ERROR);
    *plan = (pw_plan){.model = plan->model, .target_error = error, .sets = 1, .method = PW_SOLVE};
    plan->sizes = pw_plan_default_sizes(plan);
    (void)snprintf(change->words, sizeof change->words,
                   "Solving gives the %s far sooner: \"method\": \"solve\" with \"target_error\": "
                   "%g, and no walk_time or clusters,",
                   critical ? "exponents" : "conductivity", error);
    return pw_plan_check(plan, NULL);
}

static bool solve_image(struct change *change, const pw_cost *cost) {
    (void)cost;
    struct spec *spec = &change->job.spec;
    if (!spec->is_image || spec->plan.method != PW_WALK)
        return false;
    spec->setup.method = PW_SOLVE;
    spec->plan = (pw_plan){
        .model = pw_plan_default().model, .target_error = 1e-4, .sets = 1, .method = PW_SOLVE};
    (void)snprintf(change->words, sizeof change->words,
                   "Solving gives four digits far sooner: \"method\": \"solve\"");
    return true;
}

static bool find_walk_time(struct change *change, const pw_cost *cost) {
    (void)cost;
    struct spec *spec = &change->job.spec;
    if (spec->plan.method != PW_WALK || spec->plan.walk_time == PW_AUTO ||
        (!spec->is_image && pw_model_regime(&spec->plan.model) != PW_DIFFUSIVE))
        return false;
    spec->plan.walk_time = PW_AUTO;
    (void)snprintf(change->words, sizeof change->words,
                   "These walks are longer than the conductivity needs: \"walk_time\": \"auto\"");
    return true;
}

static bool ask_less(struct change *change, const pw_cost *cost) {
    struct spec *spec = &change->job.spec;
    pw_plan *plan = &spec->plan;
    if (spec_solves_image(spec))
        return false;
    const double now = plan->target_error > 0 ? plan->target_error : 1 / sqrt(cost->units);
    plan->target_error = fmax(round_up(3 * now), 0.01);
    plan->clusters = 0;
    (void)snprintf(change->words, sizeof change->words,
                   "A rougher answer comes far sooner: \"target_error\": %g, and no clusters%s,",
                   plan->target_error, plan->method == PW_SOLVE ? " or size" : "");
    if (plan->method == PW_SOLVE)
        plan->sizes = pw_plan_default_sizes(plan);
    return plan->target_error <= ROUGHEST_ERROR;
}

static bool walk_less(struct change *change, const pw_cost *cost) {
    (void)cost;
    pw_plan *plan = &change->job.spec.plan;
    if (plan->method != PW_WALK || plan->walk_time < 1e4)
        return false;
    plan->walk_time /= 100;
    (void)snprintf(change->words, sizeof change->words,
                   "The cost goes with the walk time: \"walk_time\": %g", plan->walk_time);
    return true;
}

static bool is_far_cheaper(const struct cost_job *job, const pw_cost *cost,
                           const struct cost_machine *machine, struct cost_effort effort,
                           pw_cost *own) {
    const bool fits =
        !spec_solves_image(&job->spec) ||
        job->solver_memory + image_load_memory(&job->shape, &job->spec.setup) <= machine->memory;
    return fits && cost_of_job(job, machine, effort, own) == PW_OK &&
           own->unit_memory <= (double)machine->memory &&
           FAR_CHEAPER * own->seconds < cost->seconds;
}

struct advice advice_for(const struct cost_job *job, const pw_cost *cost,
                         const struct cost_machine *machine, struct cost_effort effort) {
    static way *const WAYS[] = {solve_lattice, solve_image, find_walk_time, ask_less, walk_less};
    struct advice advice = {""};
    struct change *change = malloc(sizeof *change);
    const bool is_wanted = cost->seconds > fmin(WORTH_SAVING_SECONDS, machine->max_cpu_seconds);
    for (size_t i = 0; change && is_wanted && !advice.text[0] && i < sizeof WAYS / sizeof *WAYS;
         i++) {
        change->job = *job;
        change->job.spent_seconds = change->job.done_units = 0;
        pw_cost own;
        if (WAYS[i](change, cost) &&
            is_far_cheaper(&change->job, cost, machine, (struct cost_effort){0}, &own) &&
            is_far_cheaper(&change->job, cost, machine, effort, &own) && isfinite(own.most))
            (void)snprintf(advice.text, sizeof advice.text, "%s takes roughly %s of CPU time.",
                           change->words, clock_format_span(fmax(own.seconds, 0.1)).text);
    }
    free(change);
    return advice;
}
