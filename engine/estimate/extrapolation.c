#include "estimate/extrapolation.h"

static const double CROSSOVER_EXCESS = 0.3;

/* A weak medium's slope starts below that excess, and settles in the time of a few moves. */
static const double SHORTEST_CROSSOVER = 2.5;

/* Walks of so many crossover times leave a bias of less than the usual limit. */
static const double USUAL_LIMIT = 0.004;
static const double BIAS_POWER = 1.5; /* by which it falls with the walk time */

static double crossovers_needed(const pw_model *model) {
    return model->dimension == 2 ? 100 : 40;
}

/* Over the fitted times. In the end it is d/2. */
static double tail_power(int dimension) {
    return dimension == 2 ? 0.99 : dimension == 3 ? 1.35 : 1.7;
}

/* The conductivity between a row and the one before. Each row's <R^2> has its own share of the
 * sites, so that clusters which turn out finite meanwhile add nothing. */
static double slope_up_to(struct replica replica, int row) {
    double rise = pw_replica_weight(replica, row) * pw_replica_mean(replica, row, Q_R2) -
                  pw_replica_weight(replica, row - 1) * pw_replica_mean(replica, row - 1, Q_R2);
    double run = pw_replica_time(replica, row) - pw_replica_time(replica, row - 1);
    return run > 0 ? rise / (2 * replica.evidence->dimension * run) : NAN;
}

/* The intercept of a straight line through the slopes, against their means of t^-power. For
 * Gaussian displacements, that from time a to b has a variance in proportion to (b + a) / (b - a).
 */
double pw_extrapolated_conductivity(struct replica replica, struct query query) {
    const double *times = replica.evidence->tally->shape.scales;
    const double rest = 1 - tail_power(replica.evidence->dimension);
    double n = 0, x = 0, xx = 0, y = 0, xy = 0;
    for (int row = query.row; row > query.row - EXTRAPOLATED_SLOPES; row--) {
        const double a = times[row - 1] / times[query.row], b = times[row] / times[query.row];
        const double weight = (b - a) / (b + a), slope = slope_up_to(replica, row);
        const double tail = (pw_pow(b, rest) - pw_pow(a, rest)) / (rest * (b - a));
        n += weight;
        x += weight * tail;
        xx += weight * tail * tail;
        y += weight * slope;
        xy += weight * tail * slope;
    }
    return (xx * y - x * xy) / (n * xx - x * x);
}

/* From the latest two slopes in a row that are above the mark: noise alone can lift one. */
static double time_of_excess(const struct evidence *evidence, double limit) {
    const double *times = evidence->tally->shape.scales;
    const struct replica all = {evidence, EVERY_BLOCK};
    for (int row = evidence->last; row > 0; row--) {
        const double ratio = (slope_up_to(all, row) / limit - 1) / CROSSOVER_EXCESS;
        const bool falling = row == 1 || slope_up_to(all, row - 1) / limit - 1 > CROSSOVER_EXCESS;
        if (ratio > 1 && falling)
            return fmax(SHORTEST_CROSSOVER, times[row] * fmin(pw_pow(ratio, 1.4), 2.5));
    }
    return SHORTEST_CROSSOVER;
}

double pw_crossover_time(const struct evidence *evidence, double limit) {
    const double walk_time = evidence->tally->shape.scales[evidence->last];
    if (!(limit > 0))
        return walk_time;
    /* Short walks leave the limit too high, by about this share of crossover / T. */
    const double excess = 0.35 * time_of_excess(evidence, limit) / walk_time;
    return time_of_excess(evidence, limit / (1 + excess));
}

double pw_extrapolation_time(const pw_model *model, double crossover_time, double bias_limit) {
    return crossover_time * crossovers_needed(model) *
           pw_pow(USUAL_LIMIT / bias_limit, 1 / BIAS_POWER);
}

double pw_extrapolation_bias(const pw_model *model, double crossover_time, double walk_time) {
    return USUAL_LIMIT * pw_pow(crossover_time * crossovers_needed(model) / walk_time, BIAS_POWER);
}
