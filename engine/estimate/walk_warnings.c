/* The warnings that walks can earn. Pure functions of a tally. */
#include <inttypes.h>
#include <stdio.h>

#include "estimate/conductivity.h"
#include "estimate/exponents.h"
#include "estimate/extrapolation.h"
#include "estimate/levelling.h"
#include "estimate/result.h"
#include "model/model.h"

/* With fewer, the error of <R^2> is itself uncertain by more than 15%. */
enum { ENOUGH_WALKS = 100 };

/* Before this, a slope over a decade is off by several percent from the size of the sites. */
static const double ENOUGH_TIME_FOR_EXPONENTS = 1000;

struct review {
    const struct evidence *evidence;
    const struct circumstances *circumstances;
    pw_result *result;
    const pw_time_row *last;
    double relative_error; /* as target_error counts it */
};

static void check_walks(const struct review *review) {
    if (review->last->walks < ENOUGH_WALKS)
        pw_warn(review->result, "few_walks",
                "Too few walks (%" PRIu64
                ") for a reliable error bar: ask for at least %d clusters.",
                review->last->walks, ENOUGH_WALKS);
}

static double likely_bias(const struct evidence *evidence, int axis, pw_estimate sigma) {
    if (!evidence->extrapolates)
        return pw_remaining_bias(evidence, axis);
    /* Against the top of the error bar, so that noise does not pass for a late crossover. */
    const double crossover = pw_crossover_time(evidence, sigma.value + 2 * sigma.error);
    const double walk_time = evidence->tally->shape.scales[evidence->last];
    return sigma.value * pw_extrapolation_bias(evidence->model, crossover, walk_time) / 2;
}

static bool warn_of_falling_slope(const struct review *review, int axis) {
    const struct evidence *evidence = review->evidence;
    pw_estimate sigma = pw_late_conductivity(evidence, evidence->last, axis);
    /* A bias near the limit is what a job that chose its walk time set out to leave. */
    double allowed = 2 * review->circumstances->bias_limit * sigma.value;
    double bias = likely_bias(evidence, axis, sigma);
    if (!(bias > sigma.error && bias > allowed))
        return false;
    char where[32] = "";
    if (axis != ALL_AXES)
        snprintf(where, sizeof where, " along axis %d", axis);
    pw_warn(review->result, "not_levelled",
            "The slope of <R^2>%s has not levelled off: the walks are too short, and the "
            "conductivity is likely to be off by %.1g or more, beyond its error bar. %s",
            where, bias,
            review->circumstances->bias_limit > 0 ? "Lower bias_limit, or give a longer walk_time."
                                                  : "Give a longer walk_time, or \"auto\".");
    return true;
}

static void check_levelling(const struct review *review) {
    const struct evidence *evidence = review->evidence;
    if (pw_model_regime(evidence->model) != PW_DIFFUSIVE)
        return;
    int axes[3];
    int count = pw_judged_axes(evidence->model, axes);
    for (int i = 0; i < count; i++)
        if (review->last->walks >= ENOUGH_WALKS && warn_of_falling_slope(review, axes[i]))
            return;

    double walk_time = review->last->walk_time;
    if (review->circumstances->bias_limit > 0 && walk_time < PW_MAX_WALK_TIME)
        return; /* the search has allowed for what follows */
    double tolerance = fmin(fmax(review->relative_error, 1e-4), 0.1);
    double settling = pw_settling_time(evidence->model, evidence, tolerance);
    if (walk_time < 0.7 * settling)
        pw_warn(
            review->result, "not_levelled",
            "The walks are too short to show that the slope of <R^2> has levelled off: %s takes "
            "a time of about %.1g. Give a walk_time of at least that, or \"auto\".",
            evidence->image ? "crossing the image" : "sampling this medium", settling);
    else if (evidence->last == 0)
        pw_warn(
            review->result, "not_levelled",
            "The walks are too short to show whether the slope of <R^2> has levelled off, so the "
            "conductivity is from <R^2>/2dt. Give a longer walk_time, or \"auto\".");
}

static void check_bias_limit(const struct review *review) {
    double limit = review->circumstances->bias_limit;
    if (review->last->walks >= ENOUGH_WALKS && limit > 1.5 * review->relative_error)
        pw_warn(review->result, "bias_limit_above_error",
                "The walk time was chosen to leave a bias below %.2g%%, but the error bar is now "
                "%.2g%%. To rely on it, run the job again with a bias_limit below that.",
                100 * limit, 100 * review->relative_error);
}

static void check_drifts(const struct review *review) {
    const pw_exponents *slope = &review->result->slope;
    const struct {
        enum exponent exponent;
        const char *name;
        double error;
    } measured[] = {{D_W, "d_w", slope->d_w.error},
                    {VISITED_DIMENSION, "visited_dimension", slope->visited_dimension.error},
                    {BETA_OVER_NU, "beta_over_nu", slope->beta_over_nu.error},
                    {BETA_OVER_NU_R2, "beta_over_nu_r2", slope->beta_over_nu_r2.error}};
    char list[160] = "";
    int length = 0;
    for (size_t i = 0; i < sizeof measured / sizeof *measured; i++) {
        const double bias = pw_remaining_drift(review->evidence, measured[i].exponent);
        if (bias > measured[i].error)
            length += snprintf(list + length, sizeof list - (size_t)length, "%s%s by %.1g",
                               length > 0 ? ", " : "", measured[i].name, bias);
    }
    if (length > 0)
        pw_warn(review->result, "exponent_drift",
                "These slopes are likely to move further, beyond their error bars: %s. For d_w and "
                "t quote exponents.scaling, which allows for it; or give a longer walk_time.",
                list);
}

static void check_exponents(const struct review *review) {
    if (!review->result->has_exponents)
        return;
    if (review->last->walk_time < ENOUGH_TIME_FOR_EXPONENTS)
        pw_warn(
            review->result, "short_walk",
            "The walk time is too short for an exponent: the size of the sites still shapes the "
            "walks. Give a walk_time of at least %g, and far more for a value to quote.",
            ENOUGH_TIME_FOR_EXPONENTS);
    else if (review->last->walks >= ENOUGH_WALKS)
        check_drifts(review);
}

void pw_add_walk_warnings(const struct evidence *evidence,
                          const struct circumstances *circumstances, pw_result *result) {
    struct review review = {evidence, circumstances, result, &result->times[evidence->last],
                            pw_relative_error(evidence)};
    int axes[3];
    if (pw_judged_axes(evidence->model, axes) == 0) {
        if (result->conductivity.value == 0) /* otherwise no axis is measured */
            pw_warn(result, "no_conducting_axis",
                    "No conducting path crosses the image along any axis, so every conductivity is "
                    "exactly 0. If that is a surprise, check which values the phases name.");
        return;
    }
    if (circumstances->provisional) {
        pw_warn(result, "provisional",
                "The job is still seeking its walk time. This is from a trial of %g, whose "
                "conductivity may be far too high; do not quote it.",
                review.last->walk_time);
        return;
    }
    check_walks(&review);
    check_levelling(&review);
    check_bias_limit(&review);
    check_exponents(&review);
    pw_add_common_warnings(circumstances, review.relative_error, result);
}
