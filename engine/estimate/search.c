#include "estimate/search.h"

#include "estimate/conductivity.h"
#include "estimate/extrapolation.h"
#include "model/model.h"
#include "model/scales.h"

static const double SHORTEST_TRIAL = 100;

/* A trial shows the crossover time if it is so many times as long, and aims to be half as long
 * again. */
static const double TRIAL_CROSSOVERS = 12;

/* The next walk time up that reads well in a paper. */
static double round_time(double time) {
    static const double STEPS[] = {10, 12, 15, 20, 25, 30, 40, 50, 60, 80};
    for (int i = 0;; i++) {
        double round = STEPS[i % 10] * pw_pow_whole(10, i / 10);
        if (round >= time || round >= PW_MAX_WALK_TIME)
            return round;
    }
}

struct verdict pw_judge_model(const pw_model *model, double bias_limit) {
    int axes[3];
    if (pw_model_is_uniform(model) || pw_judged_axes(model, axes) == 0)
        return (struct verdict){VERDICT_LEVEL, round_time(0)};
    double settling = pw_settling_time(model, NULL, bias_limit);
    return (struct verdict){VERDICT_LONGER, round_time(fmax(SHORTEST_TRIAL, settling))};
}

static double roughness_of(double bias_limit) {
    return sqrt(bias_limit / 0.004);
}

/* A rough crossover time is often too short, which would leave more bias than the limit. */
static double ample_time(const pw_model *model, double crossover, double bias_limit) {
    const double ample = crossover * fmin(fmax(roughness_of(bias_limit), 1), 2);
    return pw_extrapolation_time(model, ample, bias_limit);
}

/* A looser limit can do with a rougher crossover time, which keeps the search a small part of
 * every job: the error allowed is 3% at a limit of 0.4%, and 6% at 1.6%. */
static struct verdict judge_extrapolation(const struct evidence *evidence, double bias_limit,
                                          bool last_look) {
    const double walk_time = evidence->tally->shape.scales[evidence->last];
    const pw_estimate limit = pw_late_conductivity(evidence, evidence->last, ALL_AXES);
    /* A noisy trial can look level too soon, so what is typical of the medium sets a floor. */
    const double crossover = fmax(pw_crossover_time(evidence, limit.value),
                                  0.75 * pw_typical_crossover_time(evidence->model));
    const double needed = TRIAL_CROSSOVERS * crossover;
    const double allowed = fmax(0.015, 0.03 * roughness_of(bias_limit));
    const bool clear = last_look || limit.error <= allowed * limit.value;
    if (walk_time < (clear ? needed : needed / 2))
        return (struct verdict){VERDICT_LONGER,
                                fmax(2 * walk_time, fmin(1.5 * needed, 8 * walk_time))};
    if (!clear)
        return (struct verdict){VERDICT_MORE_WALKS, 0};
    return (struct verdict){VERDICT_LEVEL, ample_time(evidence->model, crossover, bias_limit)};
}

struct verdict pw_judge_trial(const struct evidence *evidence, double bias_limit, bool last_look) {
    double walk_time = evidence->tally->shape.scales[evidence->last];
    double settling = pw_settling_time(evidence->model, evidence, bias_limit);
    /* The walk time that the axes ask for, by their kind of verdict. */
    double asked[] = {[VERDICT_MORE_WALKS] = -1, [VERDICT_LONGER] = -1, [VERDICT_LEVEL] = settling};
    if (evidence->extrapolates) /* its fit reaches back further */
        asked[VERDICT_LEVEL] *= 3;
    if (settling > 2 * walk_time)
        asked[VERDICT_LONGER] = fmin(settling, 10 * walk_time);

    int axes[3];
    for (int i = pw_judged_axes(evidence->model, axes) - 1; i >= 0; i--) {
        struct verdict verdict = evidence->extrapolates
                                     ? judge_extrapolation(evidence, bias_limit, last_look)
                                     : pw_judge_axis(evidence, axes[i], bias_limit, last_look);
        asked[verdict.kind] = fmax(asked[verdict.kind], verdict.walk_time);
    }
    if (asked[VERDICT_LONGER] >= 0)
        return (struct verdict){walk_time < PW_MAX_WALK_TIME ? VERDICT_LONGER : VERDICT_LEVEL,
                                round_time(asked[VERDICT_LONGER])};
    if (asked[VERDICT_MORE_WALKS] >= 0)
        return (struct verdict){VERDICT_MORE_WALKS, 0};
    return (struct verdict){VERDICT_LEVEL, round_time(asked[VERDICT_LEVEL])};
}

double pw_likely_walk_time(const pw_plan *plan, double trial_time, double bias_limit) {
    if (!pw_plan_extrapolates(plan))
        return 2 * trial_time;
    const double crossover =
        fmax(trial_time / (1.5 * TRIAL_CROSSOVERS), pw_typical_crossover_time(&plan->model));
    return fmin(ample_time(&plan->model, crossover, bias_limit), PW_MAX_WALK_TIME);
}
