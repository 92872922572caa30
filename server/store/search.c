/* Each character becomes the set of its cases; see search.h. */
#include "store/search.h"

#include <locale.h>
#include <string.h>
#include <wctype.h>

#include "base/buffer.h"
#include "base/utf8.h"

static void append_character(struct buffer *pattern, wint_t code) {
    char bytes[4];
    buffer_append(pattern, bytes, utf8_write(code, bytes));
}

/* In brackets a wildcard stands for itself. */
static void append_any_case(struct buffer *pattern, wint_t code, locale_t locale) {
    wint_t upper = towupper_l(code, locale), lower = towlower_l(upper, locale);
    if (upper == lower && code != '*' && code != '?' && code != '[') {
        append_character(pattern, code);
        return;
    }
    buffer_append_char(pattern, '[');
    append_character(pattern, lower);
    append_character(pattern, upper);
    if (code != lower && code != upper) /* the micro sign, say, whose capital is mu's */
        append_character(pattern, code);
    buffer_append_char(pattern, ']');
}

char *search_pattern(const char *text) {
    locale_t locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    if (!locale && !(locale = newlocale(LC_CTYPE_MASK, "C", NULL)))
        return NULL;
    struct buffer pattern = {0};
    buffer_append_char(&pattern, '*');
    uint32_t code;
    for (size_t left = strlen(text), length; left > 0 && (length = utf8_decode(text, left, &code));
         left -= length, text += length)
        append_any_case(&pattern, code, locale);
    buffer_append_char(&pattern, '*');
    freelocale(locale);
    return buffer_take(&pattern);
}
