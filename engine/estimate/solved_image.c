#include "estimate/solved_image.h"

#include <math.h>
#include <string.h>

#include "estimate/standard.h"
#include "image/medium.h"
#include "image/volume.h"

pw_estimate pw_refer_to_sample(const pw_medium *medium, pw_estimate whole) {
    double inside = pw_medium_facts(medium)->outline.inside_fraction;
    return (pw_estimate){whole.value / inside, whole.error / inside};
}

struct sigmas {
    double mean, most;
};

static struct sigmas sigmas_along(const pw_medium *medium, int axis) {
    const struct medium_facts *image = pw_medium_facts(medium);
    struct sigmas sigmas = {0, 0};
    for (int phase = 0; phase < image->layout.phases; phase++) {
        double sigma = image->use.sigma[phase][axis], fraction = pw_medium_fraction(medium, phase);
        sigmas.mean += sigma * fraction;
        if (fraction > 0)
            sigmas.most = fmax(sigmas.most, sigma);
    }
    return sigmas;
}

/* It has no bound until the conductivity has one above 0. */
static pw_estimate inverse(double numerator, pw_estimate sigma) {
    if (!(sigma.value > 0))
        return NO_ESTIMATE;
    double value = numerator / sigma.value, least = sigma.value - sigma.error;
    return (pw_estimate){value, least > 0 ? value * sigma.error / least : NAN};
}

static void estimate_axis(const pw_medium *medium, const struct axis_state *state, int index,
                          pw_axis *axis) {
    const struct medium_facts *image = pw_medium_facts(medium);
    double inside = round((double)volume_voxels(&image->layout) * image->outline.inside_fraction);
    struct sigmas sigmas = sigmas_along(medium, index);
    axis->measured = axis_is_begun(state);
    axis->percolates = state->percolates;
    axis->connected_fraction = state->solved ? (double)state->connected_voxels / inside : NAN;
    axis->conductivity =
        axis->measured ? pw_refer_to_sample(medium, state->column[index]) : NO_ESTIMATE;
    axis->tortuosity = inverse(sigmas.mean, axis->conductivity);
    axis->formation_factor = inverse(sigmas.most, axis->conductivity);
}

/* The axes that are begun stand for them all. The bound allows each of the others to lie anywhere
 * from 0 to its mean sigma (Wiener's bounds). */
static pw_estimate mean_over_axes(const pw_medium *medium, const pw_axis axes[3]) {
    int measured[3], begun = 0;
    int count = pw_medium_measured_axes(medium, measured);
    double sum = 0, error = 0;
    for (int i = 0; i < count; i++) {
        if (axes[measured[i]].measured) {
            sum += axes[measured[i]].conductivity.value;
            error += axes[measured[i]].conductivity.error;
            begun++;
        }
    }
    if (begun == 0)
        return NO_ESTIMATE;
    double mean = sum / begun;
    for (int i = 0; i < count; i++)
        if (!axes[measured[i]].measured)
            error += fmax(mean, sigmas_along(medium, measured[i]).mean - mean);
    return (pw_estimate){mean, error / count};
}

/* The tensor is symmetric, so each of the two axes gives the term. */
static pw_estimate off_diagonal(const pw_medium *medium, const struct axis_state states[3], int a,
                                int b) {
    if (pw_medium_facts(medium)->layout.boundary != PW_PERIODIC || !states[a].solved ||
        !states[b].solved)
        return NO_ESTIMATE;
    if (!states[a].percolates || !states[b].percolates)
        return (pw_estimate){0, 0};
    pw_estimate first = states[a].column[b], second = states[b].column[a];
    return pw_refer_to_sample(medium, second.error < first.error ? second : first);
}

static void warn_if_stalled(const struct axis_state *state, int axis, pw_result *result) {
    pw_estimate sigma = state->column[axis];
    if (state->stalled)
        pw_warn(result, "stalled",
                "Along axis %d the solver stopped improving after %u iterations, with a relative "
                "error of at most %.2g, which is above target_error. That bound holds. Giving the "
                "worst conductor 0, or the phases less contrast, may let it go further.",
                axis, (unsigned)state->iterations, sigma.error / sigma.value);
}

void pw_estimate_solved_image(const struct axis_state states[3],
                              const struct circumstances *circumstances, pw_result *result) {
    const pw_medium *medium = circumstances->plan->model.medium;
    memset(result, 0, sizeof *result);
    result->axis_count = pw_medium_facts(medium)->layout.dimension;
    for (int axis = 0; axis < 3; axis++) {
        estimate_axis(medium, &states[axis], axis, &result->axes[axis]);
        warn_if_stalled(&states[axis], axis, result);
    }
    result->conductivity = mean_over_axes(medium, result->axes);
    result->off_diagonal[0] = off_diagonal(medium, states, 0, 1);
    result->off_diagonal[1] = off_diagonal(medium, states, 0, 2);
    result->off_diagonal[2] = off_diagonal(medium, states, 1, 2);
    pw_add_common_warnings(circumstances, 0, result);
}
