/* Fixed-point sums. A term is rounded once, on its way in; after that, addition is exact.
 *
 * Whole numbers are never rounded, nor are their squares below 2^53. The scales leave room for
 * 2^50 terms of 10^13 in a sum, and for 2^27 squares of 10^12 or 2^53 squares of 10^8.
 */
#ifndef ENGINE_FIXED_H
#define ENGINE_FIXED_H

#include <math.h>
#include <stdint.h>

__extension__ typedef __int128 fixed;
__extension__ typedef unsigned __int128 unsigned_fixed;

#define FIXED_SCALE 0x1p32
#define FIXED_SQUARE_SCALE 0x1p20

static inline fixed fixed_round(double scaled) {
    /* Only small numbers have a fraction to round, and converting to 64 bits is far quicker. */
    if (fabs(scaled) < 0x1p52)
        return (int64_t)(scaled + copysign(0.5, scaled));
    return fabs(scaled) < 0x1p63 ? (int64_t)scaled : (fixed)scaled;
}

static inline fixed fixed_from(double x) {
    return fixed_round(x * FIXED_SCALE);
}

static inline fixed fixed_square_from(double x) {
    return fixed_round(x * x * FIXED_SQUARE_SCALE);
}

static inline double fixed_value(fixed sum) {
    return (double)sum / FIXED_SCALE;
}

static inline double fixed_square_value(fixed sum) {
    return (double)sum / FIXED_SQUARE_SCALE;
}

#endif
