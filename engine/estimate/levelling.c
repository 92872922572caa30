/* The approach of the slope to its limit. Pure functions of a model and a tally.
 *
 * Slopes here span a decade, which leaves them less noisy than the late one that jobs report.
 */
#include "estimate/levelling.h"

#include "estimate/conductivity.h"
#include "model/model.h"

/* The relative excess from which a trial extrapolates: large enough to measure with a few thousand
 * walks, small enough to lie past the correlation time. */
static const double MARKED_EXCESS = 0.15;

/* A fall of this many standard errors is taken to be real. */
static const double SIGNIFICANCE = 3.5;

static const double SHORTEST_TRIAL = 100;

/* The power of t by which the excess is taken to fall. In a random medium it tends to d/2 from
 * below; in a tiled one the fall ends up exponential. */
static double decay_power(const pw_model *model) {
    static const double RANDOM[] = {[1] = 0.5, [2] = 0.8, [3] = 1.1};
    if (model->medium || model->lattice == PW_SIERPINSKI)
        return 1.5;
    return RANDOM[model->dimension < 3 ? model->dimension : 3];
}

/* The mean of t^-power from `start` to 1. */
static double mean_of_power(double power, double start) {
    return (1 - pw_pow(start, 1 - power)) / ((1 - power) * (1 - start));
}

/* The excess of the late slope over that of the last decade's. */
static double late_share(double power) {
    return mean_of_power(power, 0.5) / mean_of_power(power, 0.1);
}

/* When the late slope's excess falls to `tolerance`, if it was MARKED_EXCESS at `marked_time`. */
static double carried_forward(const pw_model *model, double marked_time, double tolerance) {
    double power = decay_power(model);
    return marked_time * pw_pow(MARKED_EXCESS * late_share(power) / tolerance, 1 / power);
}

static double decade_conductivity(struct replica replica, struct query query) {
    query.earlier = query.row - DECADE;
    return pw_conductivity(replica, query);
}

static double decade_fall(struct replica replica, struct query query) {
    struct query before = {.row = query.earlier, .which = query.which};
    return decade_conductivity(replica, before) - decade_conductivity(replica, query);
}

static pw_estimate last_level(const struct evidence *evidence, int axis) {
    struct query query = {.row = evidence->last, .which = axis};
    return pw_jackknife(evidence, decade_conductivity, query);
}

/* How far from its limit the slope up to `row` was. The last slope stands in for the limit, so
 * what the power law leaves in that one is added. A uniform start can make the slope rise. */
static pw_estimate excess_at(const struct evidence *evidence, int row, int axis) {
    const double *times = evidence->tally->shape.scales;
    double seen = 1 - pw_pow(times[row] / times[evidence->last], decay_power(evidence->model));
    pw_estimate fall =
        pw_jackknife(evidence, decade_fall, (struct query){evidence->last, row, axis, NULL});
    return (pw_estimate){fabs(fall.value) / seen, fall.error / seen};
}

double pw_remaining_bias(const struct evidence *evidence, int axis) {
    const double *times = evidence->tally->shape.scales;
    double power = decay_power(evidence->model);
    for (int row = evidence->last - 1; row >= 0; row--) {
        pw_estimate excess = excess_at(evidence, row, axis);
        if (excess.value > SIGNIFICANCE * excess.error)
            return excess.value * late_share(power) *
                   pw_pow(times[row] / times[evidence->last], power);
    }
    return 0;
}

/* ---- Time scales that are known beforehand -------------------------------------------------- */

/* Whether <R^2> = 2dt from the first move on. */
static bool is_uniform_lattice(const pw_model *model) {
    return !model->medium &&
           (model->p == 1 || model->r == 1 || (model->p == 0 && model->percolation == PW_SITE));
}

/* Until walkers have crossed a tile they cannot tell it from an endless medium. In one crossing
 * time the late slope's excess falls by about 25, so from a tenth to 0.4%. */
static double image_settling_time(const pw_model *model, const struct evidence *evidence,
                                  double tolerance) {
    const struct medium_facts *image = pw_medium_facts(model->medium);
    if (image->mean_sigma >= image->max_sigma) /* uniform */
        return 0;
    int axes[3];
    double longest = 0;
    for (int i = pw_judged_axes(model, axes) - 1; i >= 0; i--) {
        double d_w = 1;
        if (evidence) { /* at the top of its error bar, so that noise does not lengthen walks */
            pw_estimate level = last_level(evidence, axes[i]);
            double highest = (level.value + 2 * level.error) / image->walked_sigma;
            d_w = highest > 0 ? fmin(highest, 1) : 1;
        }
        longest = fmax(longest, image->crossing_time[axes[i]] / d_w);
    }
    return tolerance < 0.004 ? longest * pw_log(0.1 / tolerance) / pw_log(25) : longest;
}

/* In a chain, resistances of relative variance v leave an excess of v / sqrt(4 pi D_w t), and one
 * rare resistor can go unseen for long. */
static double chain_settling_time(const pw_model *model, double tolerance) {
    double p = pw_model_p(model), r = model->r;
    double resistance = p + (1 - p) / r;
    double variance = p * (1 - p) * square((1 / r - 1) / resistance);
    double d_w = 1 / resistance / (model->percolation == PW_SITE ? p + (1 - p) * r : 1);
    return square(variance / tolerance) / (8 * d_w);
}

/* A walker leaves a small cluster of sigma1 after a time of about 0.1/r. Above the threshold that
 * matters only to a uniform start on sites, which puts too many walkers in such clusters. */
static double escape_time(const pw_model *model, double tolerance) {
    double p = pw_model_p(model);
    bool sites = model->percolation == PW_SITE;
    if (p > pw_model_threshold(model)) {
        double misplaced = 8 * model->dimension * pw_pow_whole(1 - p, 2 * model->dimension);
        if (!sites || model->start == PW_EQUILIBRIUM || misplaced < tolerance)
            return 0;
    }
    return carried_forward(model, 0.1 * (1 - model->r) / model->r, tolerance);
}

double pw_settling_time(const pw_model *model, const struct evidence *evidence, double tolerance) {
    if (model->medium)
        return image_settling_time(model, evidence, tolerance);
    if (model->lattice == PW_SIERPINSKI) /* twice the side takes five times as long to cross */
        return pw_pow_whole(5, model->level);
    if (model->r == 0 || is_uniform_lattice(model))
        return 0;
    double escape = escape_time(model, tolerance);
    return model->dimension == 1 ? fmax(escape, chain_settling_time(model, tolerance)) : escape;
}

/* ---- The search for a walk time ------------------------------------------------------------- */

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
    if (is_uniform_lattice(model) || pw_judged_axes(model, axes) == 0)
        return (struct verdict){VERDICT_LEVEL, round_time(0)};
    double settling = pw_settling_time(model, NULL, bias_limit);
    return (struct verdict){VERDICT_LONGER, round_time(fmax(SHORTEST_TRIAL, settling))};
}

/* When the relative excess fell to MARKED_EXCESS, judging by the latest row up to `row` that is
 * still above it. If there is none, it did so before the first row. */
static double marked_time(const struct evidence *evidence, int row, int axis, double level) {
    const double *times = evidence->tally->shape.scales;
    for (; row >= 0; row--) {
        double ratio = excess_at(evidence, row, axis).value / (MARKED_EXCESS * level);
        if (ratio > 1)
            return fmin(times[row] * pw_pow(ratio, 1 / decay_power(evidence->model)),
                        times[row + 1]);
    }
    return times[0];
}

static struct verdict judge_axis(const struct evidence *evidence, int axis, double bias_limit,
                                 bool last_look) {
    double walk_time = evidence->tally->shape.scales[evidence->last],
           power = decay_power(evidence->model);
    double level = last_level(evidence, axis).value;
    double marked = MARKED_EXCESS * level;
    pw_estimate excess = excess_at(evidence, evidence->last - DECADE, axis);

    bool clear = last_look || excess.error < marked / 5;
    if (!clear && !(excess.value - 2 * excess.error > fmax(marked, 0)))
        return (struct verdict){VERDICT_MORE_WALKS, 0};
    if (!(excess.value < marked)) {
        /* Long enough that this decade's excess should have fallen well below the mark. */
        double factor = pw_pow(2 * excess.value / marked, 1 / power);
        return (struct verdict){VERDICT_LONGER, walk_time * fmax(3, fmin(factor, 10))};
    }
    double since = marked_time(evidence, evidence->last - DECADE, axis, level);
    return (struct verdict){VERDICT_LEVEL, carried_forward(evidence->model, since, bias_limit)};
}

struct verdict pw_judge_trial(const struct evidence *evidence, double bias_limit, bool last_look) {
    double walk_time = evidence->tally->shape.scales[evidence->last];
    double settling = pw_settling_time(evidence->model, evidence, bias_limit);
    /* The walk time that the axes ask for, by their kind of verdict. */
    double asked[] = {[VERDICT_MORE_WALKS] = -1, [VERDICT_LONGER] = -1, [VERDICT_LEVEL] = settling};
    if (settling > 2 * walk_time)
        asked[VERDICT_LONGER] = fmin(settling, 10 * walk_time);

    int axes[3];
    for (int i = pw_judged_axes(evidence->model, axes) - 1; i >= 0; i--) {
        struct verdict verdict = judge_axis(evidence, axes[i], bias_limit, last_look);
        asked[verdict.kind] = fmax(asked[verdict.kind], verdict.walk_time);
    }
    if (asked[VERDICT_LONGER] >= 0)
        return (struct verdict){walk_time < PW_MAX_WALK_TIME ? VERDICT_LONGER : VERDICT_LEVEL,
                                round_time(asked[VERDICT_LONGER])};
    if (asked[VERDICT_MORE_WALKS] >= 0)
        return (struct verdict){VERDICT_MORE_WALKS, 0};
    return (struct verdict){VERDICT_LEVEL, round_time(asked[VERDICT_LEVEL])};
}
