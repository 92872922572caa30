/* Decimal text for doubles. The C library rounds correctly, so trying precisions is enough. */
#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool number_is_whole(double value) {
    return fabs(value) <= NUMBER_MAX_WHOLE && value == (double)(long long)value;
}

struct number_text number_format(double value) {
    struct number_text out;
    if (number_is_whole(value)) {
        (void)snprintf(out.text, sizeof out.text, "%lld", (long long)value);
        return out;
    }
    /* %g drops trailing zeros, so DBL_DIG digits cover every shorter form of a normal number. */
    for (int digits = isnormal(value) ? DBL_DIG : 1; digits <= DBL_DECIMAL_DIG; digits++) {
        (void)snprintf(out.text, sizeof out.text, "%.*g", digits, value);
        if (strtod(out.text, NULL) == value)
            break;
    }
    return out;
}

bool number_parse(const char *text, double *value) {
    static const char blanks[] = " \t\r\n";
    text += strspn(text, blanks);

    /* strtod alone would also take hexadecimal, "inf" and "nan". */
    size_t length = strspn(text, "0123456789+-.eE");
    char *end = NULL;
    double parsed = strtod(text, &end);
    if (length == 0 || end != text + length || end[strspn(end, blanks)] || !isfinite(parsed))
        return false;
    *value = parsed;
    return true;
}
