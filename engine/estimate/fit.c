/* Power laws: the fit to a study's points, and the exponents that the paper conjectures. */
#include "base/maths.h"
#include "percwalk.h"

/* A point on logarithmic axes, where the law is a straight line. */
struct log_point {
    double x, y, weight;
};

static bool take_logs(pw_point point, struct log_point *logs) {
    *logs = (struct log_point){pw_log(point.x), pw_log(point.y.value),
                               square(point.y.value / point.y.error)};
    return point.y.error > 0 && logs->weight > 0 && isfinite(logs->x + logs->y + logs->weight);
}

/* The weighted mean of the usable points, with their total weight; false unless their x differ. */
static bool find_centre(const pw_point *points, size_t count, struct log_point *centre) {
    struct log_point logs, sum = {0};
    double lowest = INFINITY, highest = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        if (!take_logs(points[i], &logs))
            continue;
        sum.x += logs.weight * logs.x;
        sum.y += logs.weight * logs.y;
        sum.weight += logs.weight;
        lowest = fmin(lowest, logs.x);
        highest = fmax(highest, logs.x);
    }
    *centre = (struct log_point){sum.x / sum.weight, sum.y / sum.weight, sum.weight};
    return lowest < highest;
}

bool pw_fit_power_law(const pw_point *points, size_t count, pw_fit *fit) {
    struct log_point centre, logs;
    if (!find_centre(points, count, &centre))
        return false;

    double xx = 0, xy = 0;
    for (size_t i = 0; i < count; i++) {
        if (!take_logs(points[i], &logs))
            continue;
        xx += logs.weight * square(logs.x - centre.x);
        xy += logs.weight * (logs.x - centre.x) * (logs.y - centre.y);
    }
    double slope = xy / xx;
    double amplitude = pw_exp(centre.y - slope * centre.x);
    double amplitude_error = amplitude * sqrt(1 / centre.weight + square(centre.x) / xx);
    *fit = (pw_fit){.exponent = {finite_or_nan(slope), finite_or_nan(sqrt(1 / xx))},
                    .amplitude = {finite_or_nan(amplitude), finite_or_nan(amplitude_error)},
                    .degrees_of_freedom = -2};

    for (size_t i = 0; i < count; i++) {
        if (!take_logs(points[i], &logs))
            continue;
        fit->chi2 += logs.weight * square(logs.y - centre.y - slope * (logs.x - centre.x));
        fit->degrees_of_freedom++;
    }
    return true;
}

pw_conjectures pw_conjectures_for(int dimension) {
    const double u_2 = 0.5, t_2 = 1.30;
    if (dimension < 1 || dimension > PW_MAX_DIMENSION)
        return (pw_conjectures){NAN, NAN, NAN, NAN};
    double u = 1 - pw_pow_whole(1 - u_2, dimension - 1);           /* Eq. 15 */
    double t = 3 * (1 - pw_pow_whole(1 - t_2 / 3, dimension - 1)); /* Eq. 29 */
    double t_over_s = pw_pow_whole(2, dimension - 1) - 1;          /* Eq. 28 */
    return (pw_conjectures){u, t, finite_or_nan(t * (1 - u) / u) /* Eq. 27 */, t_over_s};
}
