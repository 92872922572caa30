/* Defaults, thresholds and the other things that follow from a plan without walking. */
#include "model/model.h"

#include <math.h>

#include "image/medium.h"
#include "tally/codec.h"

/* By dimension. Sites in 2 and 3 dimensions are the paper's; docs/method.md has the sources. */
static const double SITE_THRESHOLDS[PW_MAX_DIMENSION] = {1,          0.592746,   0.311607,
                                                         0.19688561, 0.14079633, 0.109016661};
static const double BOND_THRESHOLDS[PW_MAX_DIMENSION] = {1,          0.5,        0.24881185,
                                                         0.16013122, 0.11817145, 0.09420165};
static const double TRIANGULAR_THRESHOLD = 0.3472963553338607; /* 2 sin(pi/18) */

/* A p this close is the threshold with other digits. No walk that ends could tell them apart. */
static const double THRESHOLD_TOLERANCE = 1e-6;

pw_plan pw_plan_default(void) {
    return (pw_plan){.model = {.p = PW_CRITICAL, .laps = 1}, .sets = 1};
}

double pw_model_threshold(const pw_model *model) {
    if (model->medium || model->lattice == PW_SIERPINSKI || model->dimension < 1 ||
        model->dimension > PW_MAX_DIMENSION)
        return NAN;
    if (model->lattice == PW_TRIANGULAR)
        return TRIANGULAR_THRESHOLD;
    return model->percolation == PW_BOND ? BOND_THRESHOLDS[model->dimension - 1]
                                         : SITE_THRESHOLDS[model->dimension - 1];
}

double pw_model_p(const pw_model *model) {
    return model->p == PW_CRITICAL ? pw_model_threshold(model) : model->p;
}

double pw_model_excess(const pw_model *model) {
    double p = pw_model_p(model), threshold = pw_model_threshold(model);
    return p > threshold ? (p - threshold) / (1 - threshold) : 0;
}

bool pw_model_has_clusters(const pw_model *model) {
    return !model->medium && model->r == 0;
}

pw_regime pw_model_regime(const pw_model *model) {
    double p = pw_model_p(model);
    if (!pw_model_has_clusters(model) || model->lattice == PW_SIERPINSKI || p == 1)
        return PW_DIFFUSIVE;
    double above = p - pw_model_threshold(model);
    if (model->dimension > 1 && fabs(above) < THRESHOLD_TOLERANCE)
        return PW_ANOMALOUS;
    return above > 0 ? PW_DIFFUSIVE : PW_TRAPPED;
}

bool pw_plan_solves_image(const pw_plan *plan) {
    return plan->method == PW_SOLVE && plan->model.medium;
}

bool pw_plan_searches(const pw_plan *plan) {
    return plan->method == PW_WALK && plan->walk_time == PW_AUTO;
}

bool pw_plan_extrapolates(const pw_plan *plan) {
    return pw_plan_searches(plan) && pw_model_is_random(&plan->model);
}

bool pw_model_is_random(const pw_model *model) {
    return !model->medium && model->lattice != PW_SIERPINSKI && model->dimension > 1 &&
           !pw_model_is_uniform(model);
}

bool pw_model_is_uniform(const pw_model *model) {
    return !model->medium &&
           (model->p == 1 || model->r == 1 || (model->p == 0 && model->percolation == PW_SITE));
}

int pw_model_directions(const pw_model *model, int8_t delta[MAX_DIRECTIONS][PW_MAX_DIMENSION]) {
    int pairs = model->lattice == PW_HYPERCUBIC ? model->dimension : 3;
    for (int direction = 0; direction < 2 * pairs; direction++) {
        int pair = direction / 2;
        for (int axis = 0; axis < model->dimension; axis++) {
            int step = pair < model->dimension ? pair == axis : 1 - 2 * axis; /* else (1, -1) */
            delta[direction][axis] = (int8_t)(direction % 2 ? -step : step);
        }
    }
    return 2 * pairs;
}

uint64_t pw_plan_fingerprint(const pw_plan *plan) {
    const pw_model *model = &plan->model;
    uint64_t digest = pw_digest(pw_digest(0, plan->seed), plan->sets);
    if (model->medium) {
        digest = pw_digest(digest, pw_medium_facts(model->medium)->fingerprint);
        return plan->method == PW_SOLVE ? pw_digest_double(digest, plan->target_error)
                                        : pw_digest(digest, (uint64_t)model->laps);
    }
    const uint64_t fields[] = {(uint64_t)model->dimension, model->percolation, model->lattice,
                               (uint64_t)model->level,     model->ensemble,    model->start};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        digest = pw_digest(digest, fields[i]);
    if (model->lattice != PW_SIERPINSKI)
        digest = pw_digest_double(digest, pw_model_p(model));
    digest = pw_digest_double(digest, model->r + 0.0); /* -0 is 0 */
    for (int i = 0; plan->method == PW_SOLVE && i < plan->sizes.count; i++)
        digest = pw_digest(pw_digest(digest, model->limit), plan->sizes.sides[i]);
    return digest;
}
