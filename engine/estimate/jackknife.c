/* Means and their errors. Pure functions of a tally. */
#include "estimate/jackknife.h"

#include "model/model.h"

void pw_evidence_init(struct evidence *evidence, const pw_plan *plan, const struct tally *tally) {
    const pw_model *model = &plan->model;
    evidence->extrapolates = pw_plan_extrapolates(plan);
    evidence->model = model;
    evidence->image = model->medium ? pw_medium_facts(model->medium) : NULL;
    evidence->tally = tally;
    evidence->dimension = evidence->image ? evidence->image->layout.dimension : model->dimension;
    evidence->last = tally->shape.row_count - 1;
    for (int row = 0; row < tally->shape.row_count; row++)
        evidence->totals[row] = pw_tally_total(&tally->rows[row]);
}

static const struct tally_cell *left_out(struct replica replica, int row) {
    static const struct tally_cell nothing;
    if (replica.left_out == EVERY_BLOCK)
        return &nothing;
    return &replica.evidence->tally->rows[row].blocks[replica.left_out];
}

double pw_replica_mean(struct replica replica, int row, enum quantity quantity) {
    if (row <= ORIGIN)
        return 0;
    const struct tally_cell *all = &replica.evidence->totals[row], *out = left_out(replica, row);
    if (all->units == out->units)
        return NAN;
    return fixed_value(all->sum[quantity] - out->sum[quantity]) / (double)(all->units - out->units);
}

double pw_replica_time(struct replica replica, int row) {
    if (row <= ORIGIN)
        return 0;
    return replica.evidence->tally->shape.scales[row] + pw_replica_mean(replica, row, Q_EXCESS);
}

static uint64_t seeds_of(const struct tally_cell *cell) {
    return cell->n_pc + cell->n_fc + cell->n_inactive;
}

/* A seed site always conducts, whereas a seed node is any node. */
static double seeded_fraction(const pw_model *model) {
    return model->percolation == PW_SITE ? pw_model_p(model) : 1;
}

static double fraction_of_sites(struct replica replica, int row, uint64_t count) {
    uint64_t seeds = seeds_of(&replica.evidence->totals[row]) - seeds_of(left_out(replica, row));
    if (seeds == 0)
        return NAN;
    return seeded_fraction(replica.evidence->model) * ((double)count / (double)seeds);
}

double pw_replica_weight(struct replica replica, int row) {
    const pw_model *model = replica.evidence->model;
    const double p = pw_model_p(model);
    if (!pw_model_has_clusters(model)) /* Eq. 3, or Eq. A3 with every node active */
        return model->percolation == PW_SITE ? p + (1 - p) * model->r : 1;
    /* p', f'_w (Eq. A6) or, over all clusters, p, f_w (Eq. A3) */
    uint64_t walks = replica.evidence->totals[row].units - left_out(replica, row)->units;
    return fraction_of_sites(replica, row, walks);
}

double pw_replica_percolating_fraction(struct replica replica, int row) {
    uint64_t n_pc = replica.evidence->totals[row].n_pc - left_out(replica, row)->n_pc;
    return fraction_of_sites(replica, row, n_pc);
}

pw_estimate pw_evidence_percolating_fraction(const struct evidence *evidence, int row) {
    double value = pw_replica_percolating_fraction((struct replica){evidence, EVERY_BLOCK}, row);
    double seeds = (double)seeds_of(&evidence->totals[row]);
    if (seeds < 2)
        return (pw_estimate){value, NAN};
    double rest = seeded_fraction(evidence->model) - value;
    return (pw_estimate){value, sqrt(value * rest / (seeds - 1))};
}

pw_estimate pw_mean_of(uint64_t count, fixed sum, fixed squares) {
    if (count == 0)
        return NO_ESTIMATE;
    double n = (double)count;
    double mean = fixed_value(sum) / n;
    if (count == 1)
        return (pw_estimate){mean, NAN};
    double variance = fixed_square_value(squares) / n - square(mean);
    /* Rounding alone leaves this much when every term is the same. */
    double rounding = 0.5 / FIXED_SQUARE_SCALE + fabs(mean) / FIXED_SCALE + square(mean) * 0x1p-50;
    return (pw_estimate){mean, variance > rounding ? sqrt(variance / (n - 1)) : 0};
}

pw_estimate pw_evidence_mean(const struct evidence *evidence, int row, enum quantity quantity) {
    const struct tally_cell *total = &evidence->totals[row];
    fixed squares = evidence->tally->rows[row].squares[quantity];
    return pw_mean_of(total->units, total->sum[quantity], squares);
}

/* Sums over the replicas of a statistic y and of x = <R^2>, each less its value from all walks. */
struct scatter {
    double n, x, y, xx, xy, yy;
};

static void scatter_add(struct scatter *scatter, double x, double y) {
    scatter->n += 1;
    scatter->x += x;
    scatter->y += y;
    scatter->xx += x * x;
    scatter->xy += x * y;
    scatter->yy += y * y;
}

static double covariance(double n, double a, double b, double ab) {
    return (n - 1) / n * (ab - a * b / n);
}

/* An error from 64 blocks is itself uncertain by 9%. But most of what we estimate moves with
 * <R^2>, whose error the second moment gives far better. So the jackknife is left to judge only
 * the part of the variance that <R^2> does not explain. */
static double scatter_error(const struct scatter *s, double x_error) {
    if (s->n < 2)
        return NAN;
    double xx = covariance(s->n, s->x, s->x, s->xx);
    double xy = covariance(s->n, s->x, s->y, s->xy);
    double variance = covariance(s->n, s->y, s->y, s->yy);
    if (xx > 0 && x_error > 0)
        variance += square(xy / xx) * (square(x_error) - xx);
    return variance < 0 ? 0 : finite_or_nan(sqrt(variance));
}

pw_estimate pw_jackknife(const struct evidence *evidence, statistic *form, struct query query) {
    double value = form((struct replica){evidence, EVERY_BLOCK}, query);
    if (!isfinite(value))
        return NO_ESTIMATE;
    pw_estimate r2 = pw_evidence_mean(evidence, query.row, Q_R2);
    struct scatter scatter = {0};
    for (int block = 0; block < TALLY_BLOCKS; block++) {
        struct replica replica = {evidence, block};
        const struct tally_cell *out = left_out(replica, query.row);
        if (out->units > 0 || seeds_of(out) > 0)
            scatter_add(&scatter, pw_replica_mean(replica, query.row, Q_R2) - r2.value,
                        form(replica, query) - value);
    }
    return (pw_estimate){value, scatter_error(&scatter, r2.error)};
}
