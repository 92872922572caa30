/* A potential's energy is an upper bound on the least, and routing its residual gives a gap that
 * reaches below it. Both are sums of positive terms, and are widened by what rounding can do.
 *
 * The current along another axis is out by at most the square root of the gap times the conductance
 * of that axis's links (Cauchy-Schwarz). So for its off-diagonal terms to meet the target, a
 * periodic image needs a gap of about the target's square.
 */
#include "solve/multigrid/image/axis.h"

#include <float.h>
#include <math.h>

#include "base/maths.h"

#define USUAL_LOOSENESS 3

enum { PATIENCE = 20 }; /* iterations in which the fall must halve */

static bool has_tensor(const struct layout *layout) {
    return layout->periodic && layout->first_axis < 2;
}

/* Rounding a potential adds energy that grows with its square, and so with the side's. In a rock,
 * tortuosity does what contrast would. */
bool pw_axis_suits_floats(const struct layout *layout, double target_error) {
    double gap = has_tensor(layout) ? square(target_error) / layout->contrast : target_error;
    return target_error >= 2e-5 && layout->contrast <= 1e5 &&
           2e-14 * fmax(layout->contrast, 300) * square(layout_longest_side(layout)) <= gap;
}

static double unit_roundoff(const struct axis_solve *solve) {
    return solve->system->kernel->smoother->real_size == sizeof(float) ? FLT_EPSILON / 2
                                                                       : DBL_EPSILON / 2;
}

/* The relative error of a sum over links: from a conductance, a run of reals and many doubles. */
static double sum_rounding(const struct axis_solve *solve) {
    return 32 * unit_roundoff(solve) + 1e-13;
}

/* From a sum over the links along an axis to a mean current. */
static double scale_for(const struct axis_solve *solve, int axis) {
    const struct image_system *system = solve->system;
    const struct layout *layout = &system->blocks.layout;
    return layout->sigma * (system_length(system, solve->axis) * system_length(system, axis) /
                            (double)layout_voxels(layout));
}

/* The energy of what rounding hides of the residual: a share of each link's current. */
static double hidden_gap(const struct axis_solve *solve) {
    const struct layout *layout = &solve->system->blocks.layout;
    return 16 * square(unit_roundoff(solve)) * layout->contrast * layout_longest_side(layout) *
           solve->upper;
}

/* Off-diagonal terms ask for no less than rounding allows. */
static double wanted_gap(const struct axis_solve *solve) {
    double side = layout_longest_side(&solve->system->blocks.layout);
    double least = 4 * (hidden_gap(solve) + square(unit_roundoff(solve) * side) * solve->crossing);
    double error = (solve->target_error - 2 * sum_rounding(solve)) * solve->upper;
    return solve->crossing > error ? fmin(fmax(square(error) / solve->crossing, least), error)
                                   : error;
}

static void log_iteration(struct axis_solve *solve) {
    struct axis_log *log = solve->log;
    double scale = scale_for(solve, solve->axis), error = solve->upper - solve->lower;
    double likely = pw_descent_remainder(&solve->descent);
    int count = log->count;
    log->iterations[count] =
        (struct image_iteration){scale * solve->upper, scale * error, scale * fmin(likely, error)};
    log->count = count + 1;

    /* The first rates are poor guides, and the first estimate may be far too high. */
    double excess = likely * solve->looseness / wanted_gap(solve);
    double rate = fmin(pw_descent_rate(&solve->descent), count < 3 ? 0.2 : 0.9);
    double left = excess > 1 && rate > 0 ? ceil(pw_log(excess) / -pw_log(rate)) : 0;
    solve->forecast(solve->context, count + 1, fmin(left, IMAGE_MOST_ITERATIONS));
}

static bool is_stuck(const struct axis_solve *solve) {
    const struct descent *descent = &solve->descent;
    return descent->steps == IMAGE_MOST_ITERATIONS ||
           descent->steps - solve->best_step >= PATIENCE ||
           (descent->steps > 1 && descent->falls[0] == 0 && descent->falls[1] == 0);
}

static pw_estimate cross_term(const struct axis_solve *solve, int axis, double gap) {
    const struct image_system *system = solve->system;
    if (!(system->clusters.crossed >> axis & 1))
        return (pw_estimate){0, 0};
    double links = pw_system_sum(system, SUM_CONDUCTANCE + axis), scale = scale_for(solve, axis);
    double error = sqrt(links) * (sqrt(gap) + sum_rounding(solve) * sqrt(solve->upper));
    return (pw_estimate){scale * pw_system_sum(system, SUM_CURRENT + axis), scale * error};
}

static void finish(struct axis_solve *solve, double gap) {
    const struct layout *layout = &solve->system->blocks.layout;
    struct axis_log *log = solve->log;
    struct image_axis *result = &log->result;
    result->percolates = solve->system->clusters.crossed >> solve->axis & 1;
    result->iterations = log->count;
    for (int own = 0; own < 3; own++) {
        int axis = layout->first_axis + own;
        if (axis > 2 || (axis != solve->axis && !layout->periodic))
            result->column[own] = (pw_estimate){NAN, NAN};
        else if (!result->percolates)
            result->column[own] = (pw_estimate){0, 0};
        else if (axis != solve->axis)
            result->column[own] = cross_term(solve, axis, gap);
        else
            result->column[own] = (pw_estimate){log->iterations[log->count - 1].conductivity,
                                                log->iterations[log->count - 1].error};
    }
    if (result->percolates) {
        result->stalled = !(solve->upper - solve->lower <= solve->target_error * solve->upper);
        result->connected_voxels = (uint64_t)pw_system_sum(solve->system, SUM_VOXELS);
    }
    log->solved = true;
}

static step_function choose_step;

static void add_iteration(struct axis_solve *solve) {
    pw_system_add_cycle(solve->system);
    agenda_add(solve->system->blocks.hierarchy.agenda, choose_step, solve);
}

static double routed_gap(const struct axis_solve *solve) {
    const struct blocks *blocks = &solve->system->blocks;
    if (blocks->hierarchy.levels[blocks->hierarchy.depth - 1].link_count > 0)
        return INFINITY;
    return square(1.001 * sqrt(pw_system_sum(solve->system, SUM_GAP)) + sqrt(hidden_gap(solve)));
}

static void take_bounds(void *context, uint32_t item) {
    (void)item;
    struct axis_solve *solve = context;
    double energy = solve->upper = pw_system_sum(solve->system, SUM_ENERGY);
    double gap = routed_gap(solve);
    double rounding = sum_rounding(solve) * energy +
                      2 * unit_roundoff(solve) * pw_system_sum(solve->system, SUM_TRAFFIC);
    solve->lower = fmax(solve->lower, energy - gap - rounding);
    double likely = pw_descent_remainder(&solve->descent);
    if (likely > 0)
        solve->looseness = fmin(gap / likely, 1e3);
    log_iteration(solve);
    bool met = gap <= wanted_gap(solve) && energy - solve->lower <= solve->target_error * energy;
    if (met || is_stuck(solve)) {
        finish(solve, gap);
        return;
    }
    pw_system_add_restoring(solve->system);
    add_iteration(solve);
}

static void choose_step(void *context, uint32_t item) {
    (void)item;
    struct axis_solve *solve = context;
    struct image_system *system = solve->system;
    struct descent_step step = pw_descent_step(
        pw_system_sum(system, SUM_ZAZ), pw_system_sum(system, SUM_ZAP), solve->descent.falls[0],
        pw_system_sum(system, SUM_ZR), pw_system_sum(system, SUM_PR));
    system->of_new = step.of_new;
    system->of_last = step.of_last;
    blocks_add_pass(&system->blocks, system->kernel->move, system, 6);

    pw_descent_record(&solve->descent, step.fall);
    if (solve->descent.steps == 1 || (step.fall > 0 && step.fall < solve->best_fall / 2)) {
        solve->best_fall = step.fall;
        solve->best_step = solve->descent.steps;
    }
    /* Until the new potential is evaluated, its energy is a difference that may have cancelled. */
    double energy = pw_system_sum(system, SUM_ENERGY);
    double doubt = 10 * sum_rounding(solve) * step.fall;
    solve->upper = fmax(energy - step.fall + doubt, solve->lower + doubt);

    if (!is_stuck(solve) &&
        pw_descent_remainder(&solve->descent) * solve->looseness > wanted_gap(solve)) {
        log_iteration(solve);
        add_iteration(solve);
        return;
    }
    blocks_add_pass(&system->blocks, system->kernel->evaluate, system, 12);
    pw_system_add_routing(system);
    agenda_add(system->blocks.hierarchy.agenda, take_bounds, solve);
}

static void weigh_crossing_links(void *context, uint32_t item) {
    (void)item;
    struct axis_solve *solve = context;
    for (int axis = 0; axis < 3; axis++)
        if (axis != solve->axis && solve->system->clusters.crossed >> axis & 1) {
            double links = pw_system_sum(solve->system, SUM_CONDUCTANCE + axis);
            double ratio = scale_for(solve, axis) / scale_for(solve, solve->axis);
            solve->crossing = fmax(solve->crossing, square(ratio) * links);
        }
}

void pw_axis_solve(void *context, uint32_t item) {
    (void)item;
    struct axis_solve *solve = context;
    struct image_system *system = solve->system;
    system->axis = solve->axis;
    if (!(system->clusters.crossed >> solve->axis & 1)) {
        finish(solve, 0);
        return;
    }
    solve->looseness = USUAL_LOOSENESS;
    pw_system_add_start(system);
    if (has_tensor(&system->blocks.layout)) {
        blocks_add_pass(&system->blocks, system->kernel->evaluate, system, 12);
        agenda_add(system->blocks.hierarchy.agenda, weigh_crossing_links, solve);
    }
    add_iteration(solve);
}
