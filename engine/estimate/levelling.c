/* The approach of the slope to its limit. Pure functions of a model and a tally.
 *
 * Trials are judged by slopes over a decade, which are less noisy than the late one that jobs
 * report.
 */
#include "estimate/levelling.h"

#include "estimate/conductivity.h"
#include "model/model.h"
#include "model/scales.h"

/* The relative excess from which a trial extrapolates: large enough to measure with a few thousand
 * walks, small enough to lie past the correlation time. */
static const double MARKED_EXCESS = 0.15;

/* A fall of this many standard errors is taken to be real. */
static const double SIGNIFICANCE = 3.5;

static bool is_tiled(const pw_model *model) {
    return model->medium || model->lattice == PW_SIERPINSKI;
}

/* The power of t by which the excess is taken to fall. In a random medium it tends to d/2 from
 * below; in a tiled one the fall ends up exponential. */
static double decay_power(const pw_model *model) {
    static const double RANDOM[] = {[1] = 0.5, [2] = 0.8, [3] = 1.1};
    if (is_tiled(model))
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

static double late_fall(struct replica replica, struct query query) {
    struct query before = {query.earlier, query.earlier - 1, query.which, NULL};
    query.earlier = query.row - 1;
    return pw_conductivity(replica, before) - pw_conductivity(replica, query);
}

/* From the latest of the rows' own slopes that stands clear of the last; 0 if none does. */
static double measured_bias(const struct evidence *evidence, int axis) {
    const double *times = evidence->tally->shape.scales;
    const int last = evidence->last;
    const pw_model *model = evidence->model;
    /* Walks that have not crossed a tile are warned of anyway, and after that the fall is steep. */
    const double power = is_tiled(model) ? 2 : decay_power(model);
    for (int row = last - 1; row >= 0; row--) {
        pw_estimate fall = pw_jackknife(evidence, late_fall, (struct query){last, row, axis, NULL});
        if (fabs(fall.value) > SIGNIFICANCE * fall.error) {
            double start = row > 0 ? times[row - 1] / times[row] : 0.1;
            double ratio = pw_pow(times[last] / times[row], power) * mean_of_power(power, start) /
                           mean_of_power(power, 0.5);
            return fabs(fall.value) / (ratio - 1);
        }
    }
    return 0;
}

/* A fall can be lost in the noise, or not have gathered pace. So a random lattice is also taken to
 * be typical of its p and r: wholly if no fall is seen, and otherwise within a factor of two. */
double pw_remaining_bias(const struct evidence *evidence, int axis) {
    const pw_model *model = evidence->model;
    const double measured = measured_bias(evidence, axis);
    if (!pw_model_is_random(model))
        return measured;
    const double walk_time = evidence->tally->shape.scales[evidence->last];
    const double excess =
        0.3 * pw_pow(pw_typical_crossover_time(model) / walk_time, decay_power(model));
    const double typical =
        pw_late_conductivity(evidence, evidence->last, axis).value * excess / (1 + excess);
    return measured > 0 ? fmax(measured, typical / 2) : typical;
}

/* ---- Time scales that are known beforehand -------------------------------------------------- */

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
        double misplaced = model->dimension * pw_pow_whole(1 - p, 2 * model->dimension);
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
    if (model->r == 0 || pw_model_is_uniform(model))
        return 0;
    double escape = escape_time(model, tolerance);
    return model->dimension == 1 ? fmax(escape, chain_settling_time(model, tolerance)) : escape;
}

/* ---- Judging a trial by its late slope ------------------------------------------------------ */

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

struct verdict pw_judge_axis(const struct evidence *evidence, int axis, double bias_limit,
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
