/* Conductivities of lattices and images. Pure functions of a tally. */
#include "estimate/conductivity.h"

#include "estimate/extrapolation.h"
#include "model/model.h"

static const pw_estimate EXACTLY_ZERO = {0, 0};

/* The axes of Q_X01, Q_X02 and Q_X12. */
static const int AXIS_PAIRS[3][2] = {{0, 1}, {0, 2}, {1, 2}};

/* Half the rate at which a mean grows with time. */
static double half_slope(struct replica replica, struct query query, int quantity) {
    double rise = pw_replica_mean(replica, query.row, (enum quantity)quantity) -
                  pw_replica_mean(replica, query.earlier, (enum quantity)quantity);
    double run = pw_replica_time(replica, query.row) - pw_replica_time(replica, query.earlier);
    return run > 0 ? rise / (2 * run) : NAN;
}

static double lattice_conductivity(struct replica replica, struct query query) {
    double d_w = half_slope(replica, query, Q_R2) / replica.evidence->dimension;
    return pw_replica_weight(replica, query.row) * d_w;
}

/* Eq. 3 for one axis. Q_C0 has a mean of exactly zero and shares the noise of Q_X00, so some of it
 * is taken off: the share that leaves least variance if displacements are Gaussian. */
static double axis_conductivity(struct replica replica, struct query query, int axis) {
    const struct medium_facts *image = replica.evidence->image;
    if (!image->percolates[axis])
        return 0;
    double d_w = half_slope(replica, query, Q_X00 + axis);
    double moved = fmin(fmax(d_w, 0), 1);
    double share = fmin(0.9, square(moved) / (square(moved) + square(1 - moved)));
    return image->walked_sigma * (d_w - share * half_slope(replica, query, Q_C0 + axis));
}

static int count_measured(const struct medium_facts *image) {
    return image->measured[0] + image->measured[1] + image->measured[2];
}

double pw_conductivity(struct replica replica, struct query query) {
    if (!replica.evidence->image)
        return lattice_conductivity(replica, query);
    if (query.which != ALL_AXES)
        return axis_conductivity(replica, query, query.which);
    double sum = 0;
    for (int axis = 0; axis < replica.evidence->dimension; axis++)
        sum += axis_conductivity(replica, query, axis);
    return sum / count_measured(replica.evidence->image);
}

int pw_judged_axes(const pw_model *model, int axes[3]) {
    if (!model->medium) {
        axes[0] = ALL_AXES;
        return 1;
    }
    const struct medium_facts *image = pw_medium_facts(model->medium);
    int count = 0;
    for (int axis = 0; axis < image->layout.dimension; axis++)
        if (image->percolates[axis])
            axes[count++] = axis;
    return count;
}

pw_estimate pw_late_conductivity(const struct evidence *evidence, int row, int axis) {
    const struct medium_facts *image = evidence->image;
    if (image && (axis == ALL_AXES ? count_measured(image) == 0 : !image->measured[axis]))
        return NO_ESTIMATE;
    int axes[3];
    if (pw_judged_axes(evidence->model, axes) == 0 ||
        (axis != ALL_AXES && image && !image->percolates[axis]))
        return EXACTLY_ZERO;
    const bool extrapolates = evidence->extrapolates && row >= EXTRAPOLATED_SLOPES;
    return pw_jackknife(evidence, extrapolates ? pw_extrapolated_conductivity : pw_conductivity,
                        (struct query){row, row - 1, axis, NULL});
}

double pw_relative_error(const struct evidence *evidence) {
    if (pw_model_regime(evidence->model) != PW_DIFFUSIVE)
        return relative_error_of(pw_evidence_mean(evidence, evidence->last, Q_R2));
    int axes[3];
    int count = pw_judged_axes(evidence->model, axes);
    double worst = 0;
    for (int i = 0; i < count; i++)
        worst =
            fmax(worst, relative_error_of(pw_late_conductivity(evidence, evidence->last, axes[i])));
    return worst;
}

static pw_estimate divided_by(double numerator, pw_estimate sigma) {
    if (!(sigma.value > 0))
        return NO_ESTIMATE;
    double value = numerator / sigma.value;
    return (pw_estimate){value, finite_or_nan(value * sigma.error / sigma.value)};
}

static double pair_conductivity(struct replica replica, struct query query) {
    return replica.evidence->image->walked_sigma * half_slope(replica, query, Q_X01 + query.which);
}

static pw_estimate off_diagonal(const struct evidence *evidence, int pair) {
    const struct medium_facts *image = evidence->image;
    const int *axes = AXIS_PAIRS[pair];
    if (image->layout.boundary != PW_PERIODIC || !image->measured[axes[0]] ||
        !image->measured[axes[1]])
        return NO_ESTIMATE;
    if (!image->percolates[axes[0]] || !image->percolates[axes[1]])
        return EXACTLY_ZERO;
    struct query query = {evidence->last, evidence->last - 1, pair, NULL};
    return pw_jackknife(evidence, pair_conductivity, query);
}

void pw_estimate_axes(const struct evidence *evidence, pw_result *result) {
    const struct medium_facts *image = evidence->image;
    result->axis_count = image ? evidence->dimension : 0;
    for (int i = 0; i < 3; i++) {
        pw_axis *axis = &result->axes[i];
        axis->measured = image && image->measured[i];
        axis->percolates = axis->measured && image->percolates[i];
        axis->connected_fraction = axis->measured ? image->connected_fraction[i] : NAN;
        axis->conductivity = result->times[evidence->last].axis_conductivity[i];
        axis->tortuosity = axis->formation_factor = NO_ESTIMATE;
        if (axis->percolates) {
            axis->tortuosity = divided_by(image->mean_sigma, axis->conductivity);
            axis->formation_factor = divided_by(image->max_sigma, axis->conductivity);
        }
        result->off_diagonal[i] = image ? off_diagonal(evidence, i) : NO_ESTIMATE;
    }
}
