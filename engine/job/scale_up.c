#include "job/scale_up.h"

#include "base/maths.h"
#include "estimate/conductivity.h"
#include "estimate/search.h"
#include "job/method.h"
#include "model/scales.h"

/* Powers of time. The steepest is that on a critical cluster in three dimensions. */
static const double STEEP_FALL = 0.15, STEEPEST_FALL = 0.48;

/* At the threshold the fit is to the cases that are not 0, whose spread is the same at any size. */
static double sample_spread(const pw_plan *plan, const pw_job *small) {
    const pw_model *model = &plan->model;
    pw_result result;
    if (!pw_job_result(small, &result))
        return NAN;
    const pw_size_row *row = &result.sizes[0];
    const bool fits = pw_model_regime(model) == PW_ANOMALOUS && plan->sizes.count > 2;
    const pw_estimate plain = model->limit == PW_INSULATOR ? row->conductivity : row->resistivity;
    const pw_estimate mean = fits ? row->nonzero_mean : plain;
    const double side = plan->sizes.sides[plan->sizes.count - 1];
    return mean.error / mean.value * sqrt((double)row->samples) *
           pw_typical_sample_spread(model, side) /
           pw_typical_sample_spread(model, (double)row->size);
}

static double walk_spread(const pw_job *small) {
    const double error = pw_method_of(&small->plan)->relative_error(&small->plan, small->tally);
    return error < 1 ? error * sqrt((double)small->done) : NAN;
}

void pw_scale_up_units(const pw_plan *plan, const pw_job *small, struct course *course) {
    const double spread =
        plan->method == PW_SOLVE ? sample_spread(plan, small) : walk_spread(small);
    if (isfinite(spread))
        course->units = pw_units_for_spread(plan, spread);
}

/* The power of time by which an axis's conductivity fell over the last decade. */
static double fall_of(const struct evidence *evidence, int axis) {
    const pw_estimate late = pw_late_conductivity(evidence, evidence->last, axis);
    const pw_estimate early = pw_late_conductivity(evidence, evidence->last - DECADE, axis);
    const double power = pw_log(early.value / (late.value + late.error)) / pw_log(10);
    return power > 0 ? fmin(power, STEEPEST_FALL) : 0;
}

/* Walks must outlast the fall of their speed, and cross the whole image at what it has fallen to.
 * A fall that is still steep is taken to go on until they have crossed the medium at hand. */
bool pw_scale_up_search(const pw_plan *plan, const pw_job *small, double growth,
                        struct course *course) {
    const double limit = pw_plan_bias_limit(plan);
    struct evidence evidence;
    pw_evidence_init(&evidence, &small->plan, small->tally);
    double levelling = 0, fall = 0;
    int axes[3];
    for (int i = pw_judged_axes(&plan->model, axes) - 1; i >= 0 && evidence.last >= DECADE; i--) {
        const struct verdict verdict = pw_judge_axis(&evidence, axes[i], limit, true);
        levelling = fmax(levelling, verdict.walk_time);
        if (verdict.kind != VERDICT_LEVEL)
            fall = fmax(fall, fall_of(&evidence, axes[i]));
    }
    const double first_trial = pw_judge_model(&plan->model, limit).walk_time;
    double crossing = fmax(first_trial, pw_settling_time(&plan->model, &evidence, limit));
    if (fall > STEEP_FALL && crossing > small->walk_time)
        crossing = small->walk_time * pw_pow(crossing / small->walk_time, 1 / (1 - fall));
    course->walk_time = fmin(fmax(growth * crossing, levelling), PW_MAX_WALK_TIME);
    course->search = pw_search_seconds(plan, growth * first_trial, course->walk_time);
    return fall <= STEEP_FALL;
}
