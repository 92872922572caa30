/* Exponents, as the paper forms them and from slopes. Pure functions of a tally.
 *
 * The walks give d_w, D_s and beta/nu. The others follow from d_w and the standard values of nu
 * and beta/nu, whose errors are added to the jackknife's.
 */
#include "estimate/exponents.h"

enum estimator { PAPER, SLOPE };

static double positive_or_nan(double x) {
    return x > 0 ? finite_or_nan(x) : NAN;
}

static double log_growth(struct replica replica, struct query query, enum quantity quantity) {
    return pw_log(pw_replica_mean(replica, query.row, quantity) /
                  pw_replica_mean(replica, query.earlier, quantity));
}

/* Eq. 35, or Eq. 41 over all clusters: a power law whose amplitude is taken to be exactly 1. */
static double paper_d_w(struct replica replica, struct query query) {
    double t = pw_replica_time(replica, query.row);
    double log_r2 = pw_log(pw_replica_mean(replica, query.row, Q_R2));
    return positive_or_nan(2 * pw_log(2 * replica.evidence->dimension * t) /
                           positive_or_nan(log_r2));
}

static double slope_d_w(struct replica replica, struct query query) {
    double ratio = pw_replica_time(replica, query.row) / pw_replica_time(replica, query.earlier);
    return positive_or_nan(2 * pw_log(ratio) / log_growth(replica, query, Q_R2));
}

/* d_w* from the d_w of walks over all clusters. The paper has d_w = d_w* + beta/nu. But the share
 * of walkers still free falls as R^(-beta/nu), which makes it d_w* / (1 - beta/2nu). */
static double infinite_cluster_d_w(enum estimator estimator, double d_w, double beta_over_nu) {
    return positive_or_nan(estimator == PAPER ? d_w - beta_over_nu : d_w * (1 - beta_over_nu / 2));
}

/* The columns of Table I. */
static double from_d_w(const struct evidence *evidence, enum estimator estimator,
                       enum exponent exponent, double d_w, const struct standard *standard) {
    if (exponent == D_W)
        return d_w;
    double beta_over_nu = standard->beta_over_nu.value;
    if (evidence->model->ensemble == PW_ALL)
        d_w = infinite_cluster_d_w(estimator, d_w, beta_over_nu);
    if (exponent == D_S) /* 2D / d_w*, with D from Eq. 20 */
        return 2 * (evidence->dimension - beta_over_nu) / d_w;
    double t_over_nu = d_w - 2 + beta_over_nu; /* Eq. 18 */
    return exponent == T ? t_over_nu / standard->inverse_nu.value : t_over_nu;
}

/* The slopes of Figs. 5 to 8. They are defined by means over percolating clusters alone. */
static double from_geometry(struct replica replica, struct query query) {
    if (replica.evidence->model->ensemble == PW_ALL || query.earlier <= ORIGIN)
        return NAN;
    if (query.which == VISITED_DIMENSION) /* Eq. 38 */
        return log_growth(replica, query, Q_SITES) / log_growth(replica, query, Q_R);
    double log_fall = pw_log(pw_replica_percolating_fraction(replica, query.earlier) /
                             pw_replica_percolating_fraction(replica, query.row));
    if (query.which == BETA_OVER_NU) /* Eq. 40 */
        return log_fall / log_growth(replica, query, Q_R);
    return 2 * log_fall / log_growth(replica, query, Q_R2);
}

static double measured_d_w(struct replica replica, struct query query, enum estimator estimator) {
    return estimator == PAPER ? paper_d_w(replica, query) : slope_d_w(replica, query);
}

static double form(struct replica replica, struct query query, enum estimator estimator) {
    if (query.which >= VISITED_DIMENSION)
        return from_geometry(replica, query);
    return from_d_w(replica.evidence, estimator, (enum exponent)query.which,
                    measured_d_w(replica, query, estimator),
                    pw_standard(replica.evidence->dimension));
}

static double paper_exponent(struct replica replica, struct query query) {
    return form(replica, query, PAPER);
}

static double slope_exponent(struct replica replica, struct query query) {
    return form(replica, query, SLOPE);
}

static double exponent_drift(struct replica replica, struct query query) {
    struct query before = {query.earlier, query.earlier - DECADE, query.which, NULL};
    return form(replica, query, SLOPE) - form(replica, before, SLOPE);
}

/* The last drift is too noisy to show a bias of two errors. So the latest that stands clear of the
 * noise is carried forward, falling as 1/R, and all that are still to come are added up. */
double pw_remaining_drift(const struct evidence *evidence, enum exponent exponent) {
    const double *times = evidence->tally->shape.scales;
    const double power = 1 / pw_local_d_w(evidence, evidence->last).value;
    const double fall = pw_pow(10, -power); /* in a decade */
    for (int row = evidence->last; row >= 2 * DECADE; row--) {
        pw_estimate drift = pw_jackknife(evidence, exponent_drift,
                                         (struct query){row, row - DECADE, (int)exponent, NULL});
        if (fabs(drift.value) > 3.5 * drift.error)
            return fabs(drift.value) * fall / (1 - fall) *
                   pw_pow(times[row] / times[evidence->last], power);
    }
    /* If none does, beta/nu has still the bias that long runs show it to have. */
    const double r = sqrt(pw_evidence_mean(evidence, evidence->last, Q_R2).value);
    return exponent == BETA_OVER_NU ? 0.4 * (evidence->dimension - 1) / r : 0;
}

/* Widens an error by what moving each standard value by its own error does to the exponent. */
static pw_estimate with_standard_errors(const struct evidence *evidence, enum estimator estimator,
                                        struct query query, pw_estimate estimate) {
    double d_w = measured_d_w((struct replica){evidence, EVERY_BLOCK}, query, estimator);
    struct standard moved[2] = {*pw_standard(evidence->dimension),
                                *pw_standard(evidence->dimension)};
    moved[0].inverse_nu.value += moved[0].inverse_nu.error;
    moved[1].beta_over_nu.value += moved[1].beta_over_nu.error;
    double variance = square(estimate.error);
    for (int i = 0; i < 2; i++)
        variance +=
            square(from_d_w(evidence, estimator, (enum exponent)query.which, d_w, &moved[i]) -
                   estimate.value);
    return (pw_estimate){estimate.value, finite_or_nan(sqrt(variance))};
}

static pw_estimate *field(pw_exponents *exponents, int which) {
    pw_estimate *fields[] = {[D_W] = &exponents->d_w,
                             [T_OVER_NU] = &exponents->t_over_nu,
                             [T] = &exponents->t,
                             [D_S] = &exponents->d_s,
                             [VISITED_DIMENSION] = &exponents->visited_dimension,
                             [BETA_OVER_NU] = &exponents->beta_over_nu,
                             [BETA_OVER_NU_R2] = &exponents->beta_over_nu_r2};
    return fields[which];
}

pw_estimate pw_local_d_w(const struct evidence *evidence, int row) {
    struct query query = {row, row_a_decade_before(row), D_W, NULL};
    return pw_jackknife(evidence, slope_d_w, query);
}

void pw_estimate_exponents(const struct evidence *evidence, pw_result *result) {
    result->has_exponents = pw_model_regime(evidence->model) == PW_ANOMALOUS;
    for (int which = D_W; which <= BETA_OVER_NU_R2; which++) {
        pw_estimate *paper = field(&result->paper, which), *slope = field(&result->slope, which);
        pw_estimate *drift = field(&result->drift, which);
        *paper = *slope = *drift = NO_ESTIMATE;
        if (!result->has_exponents)
            continue;
        struct query query = {evidence->last, evidence->last - DECADE, which, NULL};
        *paper = pw_jackknife(evidence, paper_exponent, query);
        *slope = pw_jackknife(evidence, slope_exponent, query);
        *drift = pw_jackknife(evidence, exponent_drift, query);
        if (which > D_W && which < VISITED_DIMENSION) {
            *paper = with_standard_errors(evidence, PAPER, query, *paper);
            *slope = with_standard_errors(evidence, SLOPE, query, *slope);
        }
    }
}
