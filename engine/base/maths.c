/* Logarithms and powers from their series, after taking out a power of two. */
#include "base/maths.h"

/* ln 2 in two parts, the first so short that its product with an exponent is exact. */
static const double LN2_HIGH = 0x1.62e42feep-1;
static const double LN2_LOW = 0x1.a39ef35793c76p-33;

double pw_log(double x) {
    if (!(x > 0) || isinf(x))
        return NAN;
    int exponent;
    double m = frexp(x, &exponent);
    if (m * m < 0.5) {
        m *= 2;
        exponent--;
    }
    /* ln m = 2 (s + s^3/3 + s^5/5 + ...), where |s| < 0.172. */
    double s = (m - 1) / (m + 1);
    double tail = 0;
    for (int k = 23; k > 1; k -= 2)
        tail = (tail + 1.0 / k) * (s * s);
    return exponent * LN2_HIGH + (2 * s + (2 * s * tail + exponent * LN2_LOW));
}

double pw_exp(double x) {
    if (isnan(x))
        return NAN;
    if (fabs(x) > 800)
        return x > 0 ? INFINITY : 0;
    int exponent = (int)(x / LN2_HIGH + copysign(0.5, x));
    double rest = x - exponent * LN2_HIGH - exponent * LN2_LOW;
    double sum = 1;
    for (int k = 15; k > 0; k--)
        sum = 1 + sum * rest / k;
    return ldexp(sum, exponent);
}

double pw_pow(double x, double y) {
    return pw_exp(y * pw_log(x));
}

double pw_pow_whole(double x, int n) {
    double product = 1;
    for (int i = 0; i < n; i++)
        product *= x;
    return product;
}

double pw_chi2_deviation(double chi2, int degrees_of_freedom) {
    if (degrees_of_freedom < 1 || !(chi2 > 0))
        return -INFINITY;
    double variance = 2.0 / (9 * degrees_of_freedom);
    return (pw_pow(chi2 / degrees_of_freedom, 1.0 / 3) - 1 + variance) / sqrt(variance);
}
