/* Generalised least squares for a and the slope, with the corrections as a second covariance. */
#include "estimate/scaling.h"

#include "base/maths.h"

enum { POWERS = 11, TERMS = POWERS + 2, MOST_WIDENINGS = 8 };

/* The lowest power, by dimension. Up to four the known corrections fall as 1/L or faster, so the
 * lowest is that of a shift in the length itself. They slow towards six, and are logarithms there.
 */
static const double OMEGAS[PW_MAX_DIMENSION + 1] = {1, 1, 1, 1, 1, 0.7, 0.25};

static const double UNIT_LENGTH = 2;

/* The prior width of each b_j. It grows while the fitted ones are over two widths in all. */
static const double FIRST_WIDTH = 0.25, MOST_WIDTH = 16, MOST_STRAIN = 4;

typedef double matrix[TALLY_ROWS][TALLY_ROWS];

static double dot(int n, const double *a, const double *b) {
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Replaces the lower triangle by its Cholesky factor. False unless it is positive definite. */
static bool factorise(int n, matrix m) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < i; j++)
            m[i][j] = (m[i][j] - dot(j, m[i], m[j])) / m[j][j];
        double pivot = m[i][i] - dot(i, m[i], m[i]);
        if (!(pivot > 0))
            return false;
        m[i][i] = sqrt(pivot);
    }
    return true;
}

static void solve(int n, matrix factor, const double *right, double *x) {
    for (int i = 0; i < n; i++)
        x[i] = (right[i] - dot(i, factor[i], x)) / factor[i][i];
    for (int i = n - 1; i >= 0; i--) {
        x[i] /= factor[i][i];
        for (int j = 0; j < i; j++)
            x[j] -= factor[i][j] * x[i];
    }
}

/* The variance of a weighted sum of the y, from chance and from the corrections. */
static double chance_variance(const struct scaling_data *data, const double *weights) {
    double sum = 0;
    for (int i = 0; i < data->count; i++)
        sum += weights[i] * dot(data->count, data->covariance[i], weights);
    return sum;
}

static double correction_variance(int n, double terms[TERMS][TALLY_ROWS], const double *weights) {
    double sum = 0;
    for (int term = 0; term < TERMS; term++)
        sum += square(dot(n, terms[term], weights));
    return sum;
}

/* From four dimensions on, small samples are also wound by nearly straight paths, whose share falls
 * exponentially with their length. */
static double correction(const struct scaling_data *data, int term, double length) {
    if (term < POWERS)
        return pw_pow(UNIT_LENGTH / length, OMEGAS[data->dimension] + term / 2.0);
    const bool applies = data->of_samples && data->dimension >= 4;
    return applies ? 4 * pw_exp((SCALING_SHORTEST - length) / (term - POWERS + 1)) : 0;
}

/* Also gives the corrections' own chi-squared: the sum of (b_j / width)^2. */
static bool fit_with_width(const struct scaling_data *data, double width, struct scaling_fit *fit,
                           double *strain) {
    const int n = data->count;
    double terms[TERMS][TALLY_ROWS], ones[TALLY_ROWS] = {0};
    matrix total;
    for (int i = 0; i < n; i++) {
        ones[i] = 1;
        for (int term = 0; term < TERMS; term++)
            terms[term][i] = width * correction(data, term, data->length[i]);
        for (int j = 0; j <= i; j++) {
            total[i][j] = data->covariance[i][j];
            for (int term = 0; term < TERMS; term++)
                total[i][j] += terms[term][i] * terms[term][j];
        }
    }
    if (!factorise(n, total))
        return false;

    /* About their weighted centre, the level and the slope are fitted apart. */
    double level[TALLY_ROWS], x[TALLY_ROWS] = {0}, residuals[TALLY_ROWS] = {0}, pulls[TALLY_ROWS];
    solve(n, total, ones, level);
    const double x_centre = dot(n, level, data->x) / dot(n, level, ones);
    const double y_centre = dot(n, level, data->y) / dot(n, level, ones);
    for (int i = 0; i < n; i++) {
        x[i] = data->x[i] - x_centre;
        residuals[i] = data->y[i] - y_centre;
    }
    solve(n, total, x, fit->weights);
    const double leverage = dot(n, fit->weights, x);
    for (int i = 0; i < n; i++)
        fit->weights[i] /= leverage;
    fit->slope =
        (pw_fitted){dot(n, fit->weights, residuals), sqrt(chance_variance(data, fit->weights)),
                    sqrt(correction_variance(n, terms, fit->weights))};

    for (int i = 0; i < n; i++)
        residuals[i] -= fit->slope.value * x[i];
    solve(n, total, residuals, pulls);
    for (int i = 0; i < n; i++)
        fit->fitted[i] = data->y[i] - dot(n, data->covariance[i], pulls);
    fit->poor = pw_chi2_deviation(dot(n, residuals, pulls), n - 2) > 3.09;
    *strain = correction_variance(n, terms, pulls);
    return isfinite(fit->slope.value + fit->slope.error + fit->slope.systematic);
}

bool pw_fit_scaling(const struct scaling_data *data, struct scaling_fit *fit) {
    if (data->count == 0 ||
        !scaling_range_suffices(data->count, data->length[0], data->length[data->count - 1]))
        return false;
    /* In proportion to the strain, so that the result has no steps. Its root would just do, but
     * a prior that has proved too narrow has also held the fitted b_j down. */
    double width = FIRST_WIDTH, strain;
    for (int widenings = 0; fit_with_width(data, width, fit, &strain); widenings++) {
        if (strain <= MOST_STRAIN || widenings == MOST_WIDENINGS)
            return true;
        width = fmin(width * strain / MOST_STRAIN, MOST_WIDTH);
    }
    return false;
}
