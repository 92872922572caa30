/* Keys of phases, from and to text; see key.h. */
#include "media/key.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

/* Each of these moves past what it recognises, and the spaces after that. */

static bool scan_word(const char **text, const char *word) {
    if (strncasecmp(*text, word, strlen(word)) != 0)
        return false;
    *text += strlen(word);
    *text += strspn(*text, " \t");
    return true;
}

static bool scan_number(const char **text, double *value) {
    const char *digits = *text + (**text == '-');
    if (!isdigit((unsigned char)digits[*digits == '.']) || tolower(digits[1]) == 'x')
        return false;
    char *end;
    *value = strtod(*text, &end) + 0.0; /* not -0 */
    *text = end + strspn(end, " \t");
    return fabs(*value) <= VALUE_MAX_NUMBER;
}

static bool scan_colour(const char **text, struct setup_key *key) {
    if (strspn(*text, "0123456789abcdefABCDEF") != 6)
        return false;
    char *end;
    key->low = key->high = value_of_colour((uint32_t)strtoul(*text, &end, 16));
    key->is_colour = true;
    *text = end + strspn(end, " \t");
    return true;
}

static bool scan_key(const char **text, struct setup_key *key) {
    if (scan_word(text, "#"))
        return scan_colour(text, key);
    if (scan_word(text, "nan")) {
        key->low = key->high = VALUE_NAN;
        return true;
    }
    if (scan_word(text, "<=") || scan_word(text, "\u2264"))
        return scan_number(text, &key->high);
    if (scan_word(text, ">=") || scan_word(text, "\u2265"))
        return scan_number(text, &key->low);
    key->high_excluded = scan_word(text, "<");
    if (key->high_excluded)
        return scan_number(text, &key->high) && key->high > key->low;
    key->low_excluded = scan_word(text, ">");
    if (key->low_excluded)
        return scan_number(text, &key->low) && key->high > key->low;

    if (!scan_number(text, &key->low))
        return false;
    key->high = key->low;
    return !(scan_word(text, "-") || scan_word(text, "\u2013")) || scan_number(text, &key->high);
}

bool setup_key_parse(const char *text, struct setup_key *key) {
    *key = (struct setup_key){.low = -VALUE_MAX_NUMBER, .high = VALUE_MAX_NUMBER};
    text += strspn(text, " \t");
    return scan_key(&text, key) && !*text;
}

struct setup_key_text setup_key_format(const struct setup_key *key) {
    enum value_style style = key->is_colour ? VALUE_AS_COLOUR : VALUE_AS_NUMBER;
    struct value_text low = value_format(key->low, style), high = value_format(key->high, style);
    struct setup_key_text out;
    if (key->low == key->high)
        snprintf(out.text, sizeof out.text, "%s", low.text);
    else if (key->low == -VALUE_MAX_NUMBER && !key->low_excluded)
        snprintf(out.text, sizeof out.text, "<%s%s", key->high_excluded ? "" : "=", high.text);
    else if (key->high == VALUE_MAX_NUMBER)
        snprintf(out.text, sizeof out.text, ">%s%s", key->low_excluded ? "" : "=", low.text);
    else
        snprintf(out.text, sizeof out.text, "%s-%s", low.text, high.text);
    return out;
}

bool setup_key_precedes(const struct setup_key *key, const struct setup_key *other) {
    return key->high < other->low ||
           (key->high == other->low && (key->high_excluded || other->low_excluded));
}

static double as_stored(double end, bool float32) {
    return float32 && fabs(end) < 0x1p24 ? (double)(float)end : end;
}

int setup_key_compare(const struct setup_key *key, double value, bool float32) {
    double low = as_stored(key->low, float32), high = as_stored(key->high, float32);
    if (value > high || (value == high && key->high_excluded))
        return 1;
    return value < low || (value == low && key->low_excluded) ? -1 : 0;
}
