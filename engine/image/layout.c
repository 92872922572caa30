#include "image/layout.h"

#include <math.h>

#include "image/grid.h"
#include "tally/codec.h"

static bool shape_valid(const pw_medium_layout *layout) {
    if (layout->dimension < 1 || layout->dimension > 3)
        return false;
    uint64_t voxels = 1;
    double shortest = INFINITY;
    double longest = 0;
    for (int a = 0; a < layout->dimension; a++) {
        voxels *= layout->shape[a];
        if (voxels == 0 || voxels > PW_MAX_VOXELS || layout->shape[a] > PW_MAX_SIDE)
            return false;
        if (!isfinite(layout->spacing[a]) || layout->spacing[a] <= 0)
            return false;
        shortest = fmin(shortest, layout->spacing[a]);
        longest = fmax(longest, layout->spacing[a]);
    }
    return longest / shortest <= PW_MAX_ASPECT * (1 + 1e-9);
}

static bool sigmas_valid(const struct medium_facts *facts) {
    double least = INFINITY;
    double most = 0;
    for (int phase = 0; phase < facts->layout.phases; phase++) {
        for (int a = 0; a < facts->layout.dimension; a++) {
            double sigma = facts->use.sigma[phase][a];
            if (!isfinite(sigma) || sigma < 0)
                return false;
            least = sigma > 0 ? fmin(least, sigma) : least;
            most = fmax(most, sigma);
        }
    }
    return most == 0 || least / most >= PW_MIN_R * (1 - 1e-9);
}

/* A phase's one sigma becomes the largest of its axes'. */
static bool adopt_phase(struct medium_facts *facts, int phase, double sigma,
                        const double given[3]) {
    bool directed = given[0] != 0 || given[1] != 0 || given[2] != 0;
    facts->outside[phase] = !directed && sigma == PW_OUTSIDE;
    for (int a = 0; a < facts->layout.dimension && !facts->outside[phase]; a++) {
        double along = (directed ? given[a] : sigma) + 0.0; /* -0 is 0 */
        facts->use.sigma[phase][a] = along;
        facts->layout.sigma[phase] = fmax(facts->layout.sigma[phase], along);
    }
    return !directed || facts->use.method == PW_SOLVE;
}

bool pw_layout_adopt(struct medium_facts *facts, const pw_medium_layout *layout,
                     const pw_medium_use *use) {
    if (!shape_valid(layout) || layout->phases < 1 || layout->phases > PW_MAX_PHASES ||
        layout->boundary > PW_PERIODIC || use->method > PW_SOLVE || use->axes >> layout->dimension)
        return false;
    *facts = (struct medium_facts){
        .layout = {.dimension = layout->dimension,
                   .boundary = layout->boundary,
                   .phases = layout->phases},
        .use = {use->method, use->axes ? use->axes : (1U << layout->dimension) - 1, {{0}}}};
    for (int a = 0; a < 3; a++) {
        facts->layout.shape[a] = a < layout->dimension ? layout->shape[a] : 1;
        facts->layout.spacing[a] = a < layout->dimension ? layout->spacing[a] : 0;
    }
    for (int phase = 0; phase < layout->phases; phase++)
        if (!adopt_phase(facts, phase, layout->sigma[phase], use->sigma[phase]))
            return false;
    return sigmas_valid(facts) && pw_grid_fits(facts->layout.shape);
}

/* Stored jobs hold it, so walks along every axis must keep the digest that they have. */
uint64_t pw_layout_digest(const struct medium_facts *facts) {
    const pw_medium_layout *layout = &facts->layout;
    uint64_t digest = pw_digest((uint64_t)layout->dimension, layout->boundary);
    for (int a = 0; a < layout->dimension; a++)
        digest = pw_digest_double(pw_digest(digest, layout->shape[a]), layout->spacing[a]);
    for (int phase = 0; phase < layout->phases; phase++) {
        digest =
            pw_digest_double(digest, facts->outside[phase] ? PW_OUTSIDE : layout->sigma[phase]);
        for (int a = 0; a < layout->dimension && facts->use.method == PW_SOLVE; a++)
            digest = pw_digest_double(digest, facts->use.sigma[phase][a]);
    }
    bool every_axis = facts->use.axes == (1U << layout->dimension) - 1;
    return every_axis ? digest : pw_digest(digest, facts->use.axes);
}
