/* The scaling fit of ln<R^2> against ln t, whose slope is 2 / d_w. Pure functions of a tally.
 *
 * The rows come from the same walks. Their covariance as measured is too noisy to weight them by,
 * so the weights take it from a model, and the jackknife then gives the weighted sum's true error.
 */
#include "estimate/exponents.h"
#include "estimate/scaling.h"

/* With fewer, the jackknife's blocks are too small for the logarithms of their means. */
enum { ENOUGH_WALKS = 1000 };

/* The share of the next function's effect that counts as a systematic error. */
static const double COVER_DOUBT = 0.25;

/* A finite cluster counts as percolating until all its N sites are visited, which takes ln N times
 * as long as crossing it. So such clusters dilute <R^2> ever more, by (ln N)^(-beta / nu d_w), and
 * no power of the length can stand in for that. This is d_w times the loss in ln<R^2>. */
static double cover_loss(struct replica replica, int row) {
    const struct evidence *evidence = replica.evidence;
    if (evidence->model->ensemble == PW_ALL)
        return 0;
    return pw_standard(evidence->dimension)->beta_over_nu.value *
           pw_log(pw_log(pw_replica_mean(replica, row, Q_SITES)));
}

/* With `which` 0, it leaves the loss out. */
static double fitted_d_w(struct replica replica, struct query query) {
    double rise = 0, run = 0;
    for (int row = query.earlier; row <= query.row; row++) {
        const double weight = query.weights[row - query.earlier];
        rise += weight * pw_log(pw_replica_mean(replica, row, Q_R2));
        run += weight *
               (2 * pw_log(pw_replica_time(replica, row)) - query.which * cover_loss(replica, row));
    }
    return rise > 0 ? run / rise : NAN;
}

/* The length that corrections go by: the width of the region that walks have reached. */
static double width_of(const pw_time_row *row) {
    return 2 * sqrt(row->mean_r2.value);
}

/* Two rows are correlated about as the ratio of their <R^2>, as in plain diffusion. */
static void gather(const pw_time_row *rows, struct scaling_data *data) {
    for (int i = 0; i < data->count; i++) {
        const pw_estimate later = rows[i].mean_r2;
        data->x[i] = pw_log(rows[i].mean_t.value);
        data->y[i] = pw_log(later.value);
        data->length[i] = width_of(&rows[i]);
        for (int j = 0; j <= i; j++)
            data->covariance[i][j] = data->covariance[j][i] =
                later.error * rows[j].mean_r2.error / square(later.value);
    }
}

void pw_estimate_walk_scaling(const struct evidence *evidence, pw_result *result) {
    pw_time_row *rows = result->times;
    result->scaling = (pw_scaling){NOT_FITTED, NOT_FITTED, NOT_FITTED, NOT_FITTED, NOT_FITTED};
    for (int row = 0; row <= evidence->last; row++)
        rows[row].fitted_d_w = NAN;
    if (!result->has_exponents || rows[evidence->last].walks < ENOUGH_WALKS)
        return;

    int first = evidence->last + 1;
    while (first > 0 && width_of(&rows[first - 1]) >= SCALING_SHORTEST)
        first--;
    struct scaling_data data = {.dimension = evidence->dimension,
                                .count = evidence->last + 1 - first};
    struct scaling_fit fit;
    const struct replica all = {evidence, EVERY_BLOCK};
    double losses[TALLY_ROWS];
    gather(rows + first, &data);
    for (int i = 0; i < data.count; i++)
        data.y[i] += losses[i] = cover_loss(all, first + i) / rows[evidence->last].local_d_w.value;
    if (!pw_fit_scaling(&data, &fit))
        return;
    struct query query = {
        .row = evidence->last, .earlier = first, .which = 1, .weights = fit.weights};
    const pw_estimate d_w = pw_jackknife(evidence, fitted_d_w, query);
    if (!isfinite(d_w.error))
        return;

    query.which = 0;
    const double systematic = sqrt(square(square(d_w.value) / 2 * fit.slope.systematic) +
                                   square(COVER_DOUBT * (fitted_d_w(all, query) - d_w.value)));
    for (int i = 0; i < data.count; i++)
        fit.fitted[i] -= losses[i];
    result->has_scaling = true;
    result->scaling =
        pw_scaling_from_d_w(evidence->model, (pw_fitted){d_w.value, d_w.error, systematic});
    for (int i = 1; i < data.count; i++) {
        const int earlier = row_a_decade_before(first + i) - first;
        if (earlier >= 0)
            rows[first + i].fitted_d_w = finite_or_nan(2 * (data.x[i] - data.x[earlier]) /
                                                       (fit.fitted[i] - fit.fitted[earlier]));
    }
}
