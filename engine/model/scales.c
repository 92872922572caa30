#include "model/scales.h"

#include "base/maths.h"
#include "model/model.h"

static const struct laws {
    double nu, nu_d_w, s_plus_t;
    double crossover; /* the amplitude of the crossover time with r = 0 */
} LAWS[PW_MAX_DIMENSION + 1] = {[2] = {1.33, 3.83, 2.6, 0.12},
                                [3] = {0.88, 3.33, 2.75, 1.3},
                                [4] = {0.68, 3.1, 2.85, 2.7},
                                [5] = {0.57, 3, 2.9, 3.5},
                                [6] = {0.5, 3, 3, 4}};

/* It is set by the distance from the threshold, or else by r. */
double pw_correlation_length(const pw_model *model) {
    const struct laws *laws = &LAWS[model->dimension];
    double distance = 3 * fabs(pw_model_p(model) - pw_model_threshold(model));
    if (model->r > 0)
        distance = fmax(distance, pw_pow(model->r, 1 / laws->s_plus_t));
    return pw_pow(fmin(fmax(distance, 1e-6), 1), -laws->nu);
}

/* The time to explore a correlation length with r = 0, but for an amplitude. */
static double exploring_time(const pw_model *model) {
    const double distance = fabs(pw_model_p(model) / pw_model_threshold(model) - 1);
    return pw_pow(fmax(distance, 1e-9), -LAWS[model->dimension].nu_d_w);
}

double pw_typical_crossover_time(const pw_model *model) {
    const struct laws *laws = &LAWS[model->dimension];
    const double p = pw_model_p(model), share = p / pw_model_threshold(model);
    const double by_r = model->r > 0 ? 0.03 * square(1 - model->r) *
                                           pw_pow(model->r, -laws->nu_d_w / laws->s_plus_t)
                                     : INFINITY;
    if (share <= 1) /* small clusters hold a walker back less */
        return by_r * square(share);
    return fmin(by_r, laws->crossover * (1 - p) * exploring_time(model));
}

/* A sample is a mean over its volumes of one correlation length. */
double pw_typical_sample_spread(const pw_model *model, double side) {
    const double amplitude = model->r > 0 ? 0.7 * (1 - model->r) : 2;
    return fmin(1, amplitude * pw_pow(pw_correlation_length(model) / side, model->dimension / 2.0));
}

/* In units of the exploring time, 1% of the clusters outlast 7 to 26, by the lattice, or 58 on the
 * triangular one. At six times that, survivors are too rare for any job to end. */
bool pw_plan_lacks_survivors(const pw_plan *plan) {
    const pw_model *model = &plan->model;
    if (pw_model_regime(model) != PW_TRAPPED || model->ensemble == PW_ALL || model->dimension == 1)
        return false;
    const double most = (model->lattice == PW_TRIANGULAR ? 60 : 30) * exploring_time(model);
    return plan->walk_time > (plan->walk_time >= 1e7 ? most : 6 * most);
}
