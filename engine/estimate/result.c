/* The rows of `times`, and the result that is built on them. Pure functions of a tally. */
#include "estimate/result.h"

#include <string.h>

#include "estimate/conductivity.h"
#include "estimate/exponents.h"
#include "model/model.h"

/* Eq. 4. */
static double diffusivity(struct replica replica, struct query query) {
    return pw_replica_mean(replica, query.row, Q_R2) /
           (2 * replica.evidence->dimension * pw_replica_time(replica, query.row));
}

static void estimate_means(const struct evidence *evidence, int index, pw_time_row *row) {
    const struct tally_cell *total = &evidence->totals[index];
    row->walk_time = evidence->tally->shape.scales[index];
    row->walks = total->units;
    row->n_pc = total->n_pc;
    row->n_fc = total->n_fc;
    row->n_inactive = total->n_inactive;
    row->mean_t = pw_evidence_mean(evidence, index, Q_EXCESS);
    row->mean_t.value = finite_or_nan(row->walk_time + row->mean_t.value);
    row->mean_r = pw_evidence_mean(evidence, index, Q_R);
    row->mean_r2 = pw_evidence_mean(evidence, index, Q_R2);
    row->mean_moves = pw_evidence_mean(evidence, index, Q_MOVES);
    row->mean_sites = row->percolating_fraction = NO_ESTIMATE;
    if (pw_model_has_clusters(evidence->model)) {
        row->mean_sites = pw_evidence_mean(evidence, index, Q_SITES);
        row->percolating_fraction = pw_evidence_percolating_fraction(evidence, index);
    }
}

static void estimate_rates(const struct evidence *evidence, int index, pw_time_row *row) {
    bool conducts = pw_model_regime(evidence->model) == PW_DIFFUSIVE;
    row->diffusivity = pw_jackknife(evidence, diffusivity, (struct query){.row = index});
    row->local_d_w = pw_local_d_w(evidence, index);
    row->conductivity = conducts ? pw_late_conductivity(evidence, index, ALL_AXES) : NO_ESTIMATE;
    for (int axis = 0; axis < 3; axis++)
        row->axis_conductivity[axis] = evidence->image && axis < evidence->dimension
                                           ? pw_late_conductivity(evidence, index, axis)
                                           : NO_ESTIMATE;
}

void pw_estimate_result(const struct tally *tally, const struct circumstances *circumstances,
                        pw_result *result) {
    struct evidence evidence;
    pw_evidence_init(&evidence, circumstances->plan, tally);
    memset(result, 0, sizeof *result);
    result->provisional = circumstances->provisional;
    result->time_count = tally->shape.row_count;
    for (int row = 0; row < tally->shape.row_count; row++) {
        estimate_means(&evidence, row, &result->times[row]);
        estimate_rates(&evidence, row, &result->times[row]);
    }
    result->conductivity = result->times[evidence.last].conductivity;
    pw_estimate_exponents(&evidence, result);
    pw_estimate_walk_scaling(&evidence, result);
    pw_estimate_axes(&evidence, result);
    pw_add_walk_warnings(&evidence, circumstances, result);
}
