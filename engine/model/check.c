/* Which plans make sense, and what to tell the author of one that does not. */
#include "base/maths.h"
#include "image/medium.h"
#include "model/model.h"

static const pw_objection NONE = {NULL, NULL};

/* False for NaN. */
static bool within(double x, double low, double high) {
    return x >= low && x <= high;
}

static pw_objection check_lattice(const pw_model *model) {
    if (!within(model->dimension, 1, PW_MAX_DIMENSION))
        return (pw_objection){"dimension", "dimension must be from 1 to 6"};
    if (model->lattice != PW_HYPERCUBIC && model->dimension != 2)
        return (pw_objection){"lattice", "the triangular and sierpinski lattices are "
                                         "two-dimensional; use dimension: 2, or lattice: "
                                         "\"hypercubic\""};
    if (model->lattice != PW_HYPERCUBIC && model->percolation != PW_BOND)
        return (pw_objection){"lattice", "the triangular and sierpinski lattices have bonds only; "
                                         "use percolation: \"bond\", or lattice: \"hypercubic\""};
    if (model->lattice != PW_SIERPINSKI)
        return model->level == 0 ? NONE
                                 : (pw_objection){"level", "level applies to lattice: "
                                                           "\"sierpinski\" only; leave it out"};
    if (!within(model->level, 0, PW_MAX_LEVEL))
        return (pw_objection){"level", "level must be from 0 to 20"};
    if (model->p != PW_CRITICAL)
        return (pw_objection){"p", "p does not apply to the sierpinski lattice, whose bonds are "
                                   "fixed by its level; leave it out"};
    if (model->r != 0)
        return (pw_objection){"r", "the sierpinski lattice has one kind of bond; leave r out, or "
                                   "use lattice: \"triangular\" for two components"};
    return NONE;
}

static pw_objection check_components(const pw_model *model) {
    if (model->r > 1)
        return (pw_objection){"r", "r is sigma2/sigma1 and must be from 0 to 1; make the better "
                                   "conductor sigma1, by using 1/r for r and 1 - p for p"};
    if (model->r != 0 && !within(model->r, PW_MIN_R, 1))
        return (pw_objection){"r", "r must be 0, or from 1e-12 to 1"};
    if (model->p != PW_CRITICAL && !within(model->p, 0, 1))
        return (pw_objection){"p", "p must be from 0 to 1, or \"critical\""};
    if (model->p == 0 && model->r == 0 && model->limit == PW_INSULATOR)
        return (pw_objection){"p", "with p = 0 and r = 0 nothing conducts, even with ensemble: "
                                   "\"all\"; raise p or r"};
    return NONE;
}

static pw_objection check_model(const pw_model *model) {
    if (model->medium)
        return within(model->laps, 1, PW_MAX_LAPS)
                   ? NONE
                   : (pw_objection){"laps", "laps must be from 1 to 64"};
    if (model->laps != 1)
        return (pw_objection){"laps", "laps applies to images only; leave it out"};
    if (model->percolation > PW_BOND || model->lattice > PW_SIERPINSKI ||
        model->ensemble > PW_ALL || model->start > PW_EQUILIBRIUM)
        return (pw_objection){"model", "percolation, lattice, ensemble or start is unknown"};
    pw_objection objection = check_lattice(model);
    return objection.field ? objection : check_components(model);
}

static pw_objection check_walks(const pw_plan *plan) {
    if (plan->model.limit != PW_INSULATOR)
        return (pw_objection){
            "limit", "no walker can cross a superconductor; use method: \"solve\", or a small r"};
    if (plan->sizes.count != 0)
        return (pw_objection){
            "size", "walks are on an endless medium; leave size out, or use method: \"solve\""};
    if (plan->walk_time == PW_AUTO && pw_model_regime(&plan->model) != PW_DIFFUSIVE)
        return (pw_objection){"walk_time",
                              "walk_time: \"auto\" needs a medium that is diffusive at long times, "
                              "and with r = 0 at or below the threshold it never is; give "
                              "walk_time as a number, such as 1e5, or raise p or r"};
    if (plan->walk_time != PW_AUTO && !within(plan->walk_time, PW_MIN_WALK_TIME, PW_MAX_WALK_TIME))
        return (pw_objection){"walk_time", "walk_time must be from 0.01 to 1e12, or \"auto\""};
    if (!within(plan->bias_limit, 0, 1))
        return (pw_objection){"bias_limit", "bias_limit is relative: from 0 to 1"};
    return NONE;
}

static pw_objection check_sizes(const pw_sizes *sizes, int dimension) {
    if (!within(sizes->count, 1, PW_MAX_SIZES))
        return (pw_objection){"size", "give from 1 to 32 sizes"};
    for (int i = 0; i < sizes->count; i++)
        if (sizes->sides[i] <= (i > 0 ? sizes->sides[i - 1] : 1))
            return (pw_objection){"size", "sizes must be 2 or more, each larger than the last"};
    if (pw_pow_whole(sizes->sides[sizes->count - 1], dimension) > PW_MAX_SAMPLE_SITES)
        return (pw_objection){"size", "a sample may have up to 2^30 sites; give a smaller size, or "
                                      "use method: \"walk\", whose medium is endless"};
    return NONE;
}

static pw_objection check_samples(const pw_plan *plan) {
    const pw_model *model = &plan->model;
    if (model->dimension == 1)
        return (pw_objection){"dimension",
                              "method \"solve\" takes 2 to 6 dimensions; in one, the conductivity "
                              "is the harmonic mean, or use method: \"walk\""};
    if (model->lattice == PW_SIERPINSKI)
        return (pw_objection){"lattice", "the sierpinski array is not random, so there are no "
                                         "samples to solve; use method: \"walk\""};
    if (model->limit != PW_INSULATOR && (model->limit != PW_SUPERCONDUCTOR || model->r != 0))
        return (pw_objection){"limit", "limit says what r = 0 stands for; leave out limit, or r"};
    if (plan->walk_time != 0)
        return (pw_objection){"walk_time",
                              "walk_time is for walks; leave it out, or use method: \"walk\""};
    return check_sizes(&plan->sizes, model->dimension);
}

static pw_objection check_image_solve(const pw_plan *plan) {
    if (plan->clusters != 0 || plan->sets != 1 || plan->sizes.count != 0 || plan->walk_time != 0)
        return (pw_objection){"method", "an image is solved once and for all; leave out clusters, "
                                        "sets, size and walk_time"};
    if (!within(plan->target_error, PW_MIN_IMAGE_ERROR, 1))
        return (pw_objection){"target_error", "target_error must be from 1e-10 to 1"};
    return NONE;
}

static pw_objection check_method(const pw_plan *plan) {
    if (plan->method > PW_SOLVE)
        return (pw_objection){"method", "method is unknown"};
    const pw_medium *medium = plan->model.medium;
    if (medium && pw_medium_facts(medium)->use.method != plan->method)
        return (pw_objection){"method", "the medium was made for the other method"};
    if (plan->method == PW_WALK)
        return check_walks(plan);
    return medium ? check_image_solve(plan) : check_samples(plan);
}

static pw_objection check_extent(const pw_plan *plan) {
    if (!within(plan->target_error, 0, 1))
        return (pw_objection){"target_error", "target_error is relative: from 0 to 1"};
    if (plan->clusters == 0 && plan->target_error == 0)
        return (pw_objection){"clusters", "give clusters, the number of walks to average, or "
                                          "target_error, the relative error at which to stop"};
    if (plan->clusters > PW_MAX_CLUSTERS)
        return (pw_objection){"clusters", "clusters must be from 1 to 1e12"};
    if (!within(plan->sets, 1, PW_MAX_SETS))
        return (pw_objection){"sets", "sets must be from 1 to 100"};
    return NONE;
}

bool pw_plan_check(const pw_plan *plan, pw_objection *objection) {
    pw_objection found = check_model(&plan->model);
    if (!found.field)
        found = check_method(plan);
    if (!found.field)
        found = check_extent(plan);
    if (objection)
        *objection = found;
    return !found.field;
}
