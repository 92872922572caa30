/* Values as text; see value.h. */
#include "formats/value.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/number.h"

static double shorten(float value) {
    char text[32];
    for (int digits = 6; digits < 9; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, (double)value);
        if (strtof(text, NULL) == value)
            return strtod(text, NULL);
    }
    snprintf(text, sizeof text, "%.9g", (double)value);
    return strtod(text, NULL);
}

struct value_text value_format(double value, enum value_style style) {
    struct value_text out = {"nan"};
    if (value >= VALUE_FIRST_COLOUR)
        snprintf(out.text, sizeof out.text, "#%06x",
                 (unsigned)((value - VALUE_FIRST_COLOUR) / VALUE_COLOUR_STEP));
    else if (style == VALUE_AS_COLOUR && value >= 0 && value <= 255)
        snprintf(out.text, sizeof out.text, "#%06x", (unsigned)value * 0x010101);
    else if (style == VALUE_AS_FLOAT32 && !number_is_whole(value) && value != VALUE_NAN)
        snprintf(out.text, sizeof out.text, "%s", number_format(shorten((float)value)).text);
    else if (value != VALUE_NAN)
        snprintf(out.text, sizeof out.text, "%s", number_format(value).text);
    return out;
}
