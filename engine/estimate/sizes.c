/* Samples are independent, within a size and between sizes, so errors come from second moments. */
#include "estimate/sizes.h"

#include <inttypes.h>
#include <string.h>

#include "estimate/scaling.h"
#include "estimate/standard.h"
#include "model/rows.h"

/* With fewer cases that are not 0, an error bar is itself uncertain by more than 15%. */
enum { ENOUGH_CASES = 30 };

/* A row's means over all its samples, of the quantities in model/rows.h. */
struct moments {
    double samples;
    double mean[TALLY_QUANTITIES];
    double value_squared;
};

struct analysis {
    int count;
    pw_size_row rows[PW_MAX_SIZES];
    double cases[PW_MAX_SIZES]; /* samples, weighted by the share of their axes that are not 0 */
    bool stalled;

    int first_fitted; /* the first row that is large enough for the fit */
    bool fit_wanted, fitted;
    struct scaling_fit fit;
};

/* ---- One size ------------------------------------------------------------------------------- */

static struct moments moments_of(const pw_plan *plan, const struct tally *tally, int row) {
    const struct tally_cell total = pw_tally_total(&tally->rows[row]);
    struct moments moments = {(double)total.units * (double)pw_plan_samples(plan, row), {0}, 0};
    for (int quantity = 0; quantity < tally->shape.quantities; quantity++)
        moments.mean[quantity] = fixed_value(total.sum[quantity]) / (double)total.units;
    moments.value_squared = moments.mean[S_SMALL_SQUARED] / SMALL_SQUARE_SCALE +
                            moments.mean[S_LARGE_SQUARED] / LARGE_SQUARE_SCALE;
    return moments;
}

/* The standard error of a mean, from a variance that is a difference of terms of this size.
 * Rounding alone leaves a little of it when every sample is the same. */
static double error_of(double variance, double size, double samples) {
    if (samples < 2)
        return NAN;
    const double rounding = size * 0x1p-40 + sqrt(size) * 0x1p-31;
    return variance > rounding ? sqrt(variance / (samples - 1)) : 0;
}

static pw_estimate scaled(pw_estimate estimate, double factor) {
    return (pw_estimate){finite_or_nan(estimate.value * factor),
                         finite_or_nan(estimate.error * factor)};
}

static pw_estimate plain_mean(const struct moments *m) {
    const double mean = m->mean[S_VALUE], squared = m->value_squared;
    return (pw_estimate){mean, error_of(squared - square(mean), squared, m->samples)};
}

/* A ratio of two means, whose error is that of the mean of value - ratio x share. */
static pw_estimate nonzero_mean(const struct moments *m) {
    const double ratio = m->mean[S_VALUE] / m->mean[S_SHARE], squared = m->value_squared;
    const double variance =
        squared - 2 * ratio * m->mean[S_VALUE_SHARE] + square(ratio) * m->mean[S_SHARE_SQUARED];
    return (pw_estimate){ratio, error_of(variance, squared, m->samples) / m->mean[S_SHARE]};
}

static pw_size_row size_row(const pw_plan *plan, const struct moments *m, double gain) {
    const double wrapped = m->mean[S_WRAPPED];
    const double wrapping_error =
        error_of(m->mean[S_WRAPPED_SQUARED] - square(wrapped), wrapped, m->samples);
    const pw_estimate mean = scaled(plain_mean(m), 1 / gain);
    const bool resists = plan->model.limit == PW_SUPERCONDUCTOR;
    return (pw_size_row){.samples = (uint64_t)m->samples,
                         .conductivity = resists ? NO_ESTIMATE : mean,
                         .resistivity = resists ? mean : NO_ESTIMATE,
                         .wrapping_fraction = {wrapped, wrapping_error},
                         .nonzero_mean = scaled(nonzero_mean(m), 1 / gain),
                         .local_exponent = NO_ESTIMATE,
                         .fitted_exponent = NAN};
}

static pw_estimate mean_of_row(const pw_plan *plan, const pw_size_row *row) {
    return plan->model.limit == PW_SUPERCONDUCTOR ? row->resistivity : row->conductivity;
}

/* ---- Across sizes --------------------------------------------------------------------------- */

static void fit_sizes(int dimension, struct analysis *analysis) {
    struct scaling_data data = {.dimension = dimension, .of_samples = true};
    for (int i = analysis->first_fitted; i < analysis->count; i++) {
        const pw_size_row *row = &analysis->rows[i];
        if (analysis->cases[i] < ENOUGH_CASES)
            return;
        const int n = data.count++;
        data.length[n] = (double)row->size;
        data.x[n] = -pw_log(data.length[n]);
        data.y[n] = pw_log(row->nonzero_mean.value);
        data.covariance[n][n] = square(relative_error_of(row->nonzero_mean));
    }
    analysis->fitted = pw_fit_scaling(&data, &analysis->fit);
}

/* The row that another's local exponent starts from: half its size, or what comes nearest. */
static int earlier_row(const struct analysis *analysis, int row) {
    int earlier = row - 1;
    while (earlier > 0 && 2 * analysis->rows[earlier].size > analysis->rows[row].size)
        earlier--;
    return earlier;
}

static void add_local_exponent(struct analysis *analysis, int index) {
    const int earlier = earlier_row(analysis, index), first = analysis->first_fitted;
    pw_size_row *row = &analysis->rows[index];
    const pw_estimate from = analysis->rows[earlier].nonzero_mean, to = row->nonzero_mean;
    const double span = pw_log((double)row->size / (double)analysis->rows[earlier].size);
    const pw_estimate fall = {pw_log(from.value / to.value), sqrt(square(relative_error_of(from)) +
                                                                  square(relative_error_of(to)))};
    row->local_exponent = scaled(fall, 1 / span);
    if (analysis->fitted && earlier >= first)
        row->fitted_exponent =
            (analysis->fit.fitted[earlier - first] - analysis->fit.fitted[index - first]) / span;
}

static void analyse(const pw_plan *plan, const struct tally *tally, struct analysis *analysis) {
    *analysis = (struct analysis){.count = tally->shape.row_count};
    const double *sides = tally->shape.scales;
    for (int i = 0; i < analysis->count; i++) {
        const struct moments moments = moments_of(plan, tally, i);
        analysis->rows[i] = size_row(plan, &moments, tally->shape.gain);
        analysis->rows[i].size = plan->sizes.sides[i];
        analysis->cases[i] = moments.samples * moments.mean[S_SHARE];
        analysis->stalled |= moments.mean[S_STALLED] > 0;
        analysis->first_fitted += sides[i] < SCALING_SHORTEST;
    }
    if (pw_model_regime(&plan->model) != PW_ANOMALOUS)
        return;
    const int first = analysis->first_fitted, count = analysis->count;
    analysis->fit_wanted =
        first < count && scaling_range_suffices(count - first, sides[first], sides[count - 1]);
    if (analysis->fit_wanted)
        fit_sizes(plan->model.dimension, analysis);
    for (int i = 1; i < count; i++)
        add_local_exponent(analysis, i);
}

static double judged_error(const pw_plan *plan, const struct analysis *analysis) {
    if (!analysis->fit_wanted)
        return relative_error_of(mean_of_row(plan, &analysis->rows[analysis->count - 1]));
    const pw_fitted slope = analysis->fit.slope;
    return analysis->fitted ? relative_error_of((pw_estimate){slope.value, slope.error}) : INFINITY;
}

double pw_relative_error_of_sizes(const pw_plan *plan, const struct tally *tally) {
    struct analysis analysis;
    analyse(plan, tally, &analysis);
    return judged_error(plan, &analysis);
}

/* ---- Warnings ------------------------------------------------------------------------------- */

/* Away from the threshold, large samples differ from the endless medium as 1 / volume. Allowing for
 * a slower fall, as 1 / area, gives a bias that errs on the high side. */
static void check_finite_size(const pw_plan *plan, const struct analysis *analysis,
                              pw_result *result) {
    const pw_size_row *last = &analysis->rows[analysis->count - 1];
    const pw_size_row *before = &analysis->rows[earlier_row(analysis, analysis->count - 1)];
    const pw_estimate large = mean_of_row(plan, last), small = mean_of_row(plan, before);
    const double change = fabs(large.value - small.value);
    const double bias = change / (square((double)last->size / (double)before->size) - 1);
    if (change > 3 * sqrt(square(large.error) + square(small.error)) && bias > large.error &&
        bias > 1e-6 * large.value)
        pw_warn(result, "size_too_small",
                "The mean still changes with the size of the samples, and may differ from the "
                "endless medium's by %.1g, beyond its error bar. Give larger sizes.",
                bias);
}

static void add_warnings(const pw_plan *plan, const struct analysis *analysis, pw_result *result) {
    const int last = analysis->count - 1;
    const bool critical = pw_model_regime(&plan->model) == PW_ANOMALOUS;
    if (analysis->cases[last] < ENOUGH_CASES)
        pw_warn(result, "few_samples",
                "Too few samples of the largest size (%" PRIu64
                ") have a value above 0 for a reliable error bar: ask for more clusters.",
                (uint64_t)(analysis->cases[last] + 0.5));
    else if (!critical && last > 0)
        check_finite_size(plan, analysis, result);
    if (critical && last > 0 && !analysis->fit_wanted)
        pw_warn(result, "few_sizes",
                "An exponent takes three or more sizes from 4 up, the largest at least four times "
                "the smallest. Give more, or leave size out.");
    if (analysis->fitted && analysis->fit.poor)
        pw_warn(result, "poor_fit",
                "The sizes do not follow a power law with the usual corrections, so the exponent's "
                "errors may be too small. Look at the local exponents, and try another seed.");
    if (analysis->stalled)
        pw_warn(result, "solver_stalled",
                "The iterative solver stopped short of its tolerance on some samples, whose "
                "conductivity is then too high. A larger r may help.");
}

void pw_estimate_sizes(const struct tally *tally, const struct circumstances *circumstances,
                       pw_result *result) {
    const pw_plan *plan = circumstances->plan;
    struct analysis analysis;
    analyse(plan, tally, &analysis);
    memset(result, 0, sizeof *result);
    result->size_count = analysis.count;
    memcpy(result->sizes, analysis.rows, sizeof result->sizes);
    result->conductivity = analysis.rows[analysis.count - 1].conductivity;
    result->has_scaling = analysis.fitted;
    result->scaling =
        pw_scaling_from(&plan->model, analysis.fitted ? analysis.fit.slope : NOT_FITTED);
    add_warnings(plan, &analysis, result);
    pw_add_common_warnings(circumstances, judged_error(plan, &analysis), result);
}
