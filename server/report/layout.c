/* Numbers, paragraphs and tables for a terminal; see layout.h. */
#include "report/layout.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/log.h"
#include "base/utf8.h"
#include "base/words.h"

enum { MOST_DIGITS = 7, LONGEST_ERROR = 9 };
enum { WIDTH = 80, GAP = 2, LONGEST_CELL = 4 * WIDTH + 8, LEAST_ELASTIC = 6 };

/* ---- Numbers -------------------------------------------------------------------------------- */

/* The power of ten of a number's first digit, once it is rounded to `digits` of them. */
static int leading_power(double value, int digits) {
    char text[32];
    (void)snprintf(text, sizeof text, "%.*e", digits - 1, value);
    return (int)strtol(strchr(text, 'e') + 1, NULL, 10);
}

/* Down to the digit for 10^`last`, in the notation that suits a number whose first is 10^`first`.
 */
static struct phrase rounded(double value, int first, int last) {
    struct phrase phrase;
    if (first < -3 || first > 5 || last > 1)
        (void)snprintf(phrase.text, sizeof phrase.text, "%.*fe%d", first - last,
                       value / pow(10, first), first);
    else if (last > 0)
        (void)snprintf(phrase.text, sizeof phrase.text, "%.0f", 10 * round(value / 10));
    else
        (void)snprintf(phrase.text, sizeof phrase.text, "%.*f", -last, value);
    return phrase;
}

/* An error gets a power of ten of its own if it is beyond the value's digits, or would start with a
 * long row of zeros. */
static struct phrase rounded_error(double error, int first, int last) {
    struct phrase phrase = rounded(error, first, last);
    if (leading_power(error, 2) - 1 < last || strlen(phrase.text) > LONGEST_ERROR)
        (void)snprintf(phrase.text, sizeof phrase.text, "%.1e", error);
    return phrase;
}

struct phrase layout_fitted(pw_fitted fitted) {
    struct phrase phrase = {""};
    if (!isfinite(fitted.value))
        return phrase;
    if (!(fitted.error > 0 && isfinite(fitted.error))) {
        (void)snprintf(phrase.text, sizeof phrase.text, "%.*g", MOST_DIGITS, fitted.value);
        return phrase;
    }
    int first = leading_power(fmax(fabs(fitted.value), fitted.error), MOST_DIGITS);
    int last = (int)fmax(leading_power(fitted.error, 2) - 1, first + 1 - MOST_DIGITS);
    int length = snprintf(phrase.text, sizeof phrase.text, "%.24s +/- %.24s",
                          rounded(fitted.value, first, last).text,
                          rounded_error(fitted.error, first, last).text);
    if (isfinite(fitted.systematic))
        (void)snprintf(phrase.text + length, sizeof phrase.text - (size_t)length,
                       " +/- %.24s (fit)", rounded(fitted.systematic, first, last).text);
    return phrase;
}

struct phrase layout_estimate(pw_estimate estimate) {
    return layout_fitted((pw_fitted){estimate.value, estimate.error, NAN});
}

void layout_value(struct buffer *out, const json_t *value) {
    if (json_is_string(value))
        buffer_append_text(out, json_string_value(value));
    else if (value && !json_is_null(value))
        json_write(out, value, JSON_LAYOUT_COMPACT);
}

/* ---- Paragraphs ----------------------------------------------------------------------------- */

struct extent {
    int bytes, columns;
};

/* As much of valid UTF-8 as fits in `most` columns. With no locale to ask, every character from
 * the first wide one on counts as wide, so that no line comes out too long. */
static struct extent fit(const char *text, int most) {
    struct extent extent = {0};
    for (size_t left = strlen(text); left > 0;) {
        uint32_t code = 0;
        size_t length = utf8_decode(text + extent.bytes, left, &code);
        int columns = code < 0x1100 ? 1 : 2;
        if (length == 0 || extent.columns + columns > most)
            break;
        extent = (struct extent){extent.bytes + (int)length, extent.columns + columns};
        left -= length;
    }
    return extent;
}

/* The bytes up to the last space that fits, or of as much of a word as does. */
static int first_line(const char *text, int columns) {
    int length = fit(text, columns).bytes;
    int end = length;
    while (end > 0 && text[end] && text[end] != ' ')
        end--;
    return end > 0 ? end : length;
}

void layout_paragraph(struct buffer *out, const char *label, int indent, struct buffer *text) {
    size_t capacity = 6 * text->size + 1; /* a byte may become \u001b */
    char *escaped = text->failed ? NULL : malloc(capacity);
    if (escaped)
        log_escape(escaped, capacity, buffer_text(text));
    else
        out->failed = true;
    for (const char *rest = escaped; rest && *rest; label = "") {
        int length = first_line(rest, WIDTH - indent);
        buffer_printf(out, "%-*s%.*s\n", indent, label, length, rest);
        rest += length;
        rest += strspn(rest, " ");
    }
    free(escaped);
    buffer_free(text);
}

/* ---- Tables --------------------------------------------------------------------------------- */

static void add_cell(struct table *table, const char *text) {
    char escaped[LONGEST_CELL];
    buffer_append(&table->cells, escaped, log_escape(escaped, sizeof escaped, text) + 1);
}

void table_add(struct table *table, const char *format, ...) {
    char text[LONGEST_CELL];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    add_cell(table, text);
}

void table_head(struct table *table, const char *headings) {
    for (struct word word; words_next(&headings, &word); table->columns++)
        table_add(table, "%.*s", (int)word.length, word.text);
}

struct table table_start(const char *headings) {
    struct table table = {0};
    table_head(&table, headings);
    return table;
}

void table_add_value(struct table *table, const json_t *value) {
    struct buffer text = {0};
    layout_value(&text, value);
    add_cell(table, buffer_text(&text));
    table->cells.failed |= text.failed;
    buffer_free(&text);
}

/* A column that is left out has the width 0. */
static void choose_widths(const struct table *table, int widths[LAYOUT_MAX_COLUMNS]) {
    bool filled[LAYOUT_MAX_COLUMNS] = {false};
    const char *cell = table->cells.data, *end = cell + table->cells.size;
    for (int i = 0; cell < end; i++, cell += strlen(cell) + 1) {
        int column = i % table->columns;
        widths[column] = (int)fmax(widths[column], fit(cell, WIDTH + 2).columns);
        filled[column] |= i >= table->columns && *cell;
    }
    int total = -GAP;
    for (int column = 0; column < table->columns; column++) {
        widths[column] *= filled[column];
        total += filled[column] ? widths[column] + GAP : 0;
    }
    int *elastic = &widths[table->elastic];
    if (total > WIDTH && *elastic > LEAST_ELASTIC)
        *elastic = (int)fmax(*elastic - (total - WIDTH), LEAST_ELASTIC);
}

/* Returns the columns that it took. */
static int write_cell(struct buffer *out, const char *cell, int width) {
    const char *mark = cell[fit(cell, width).bytes] ? "..." : "";
    struct extent kept = fit(cell, width - (int)strlen(mark));
    buffer_printf(out, "%.*s%s", kept.bytes, cell, mark);
    return kept.columns + (int)strlen(mark);
}

static void write_rows(struct buffer *out, const struct table *table) {
    int widths[LAYOUT_MAX_COLUMNS] = {0};
    choose_widths(table, widths);
    for (const char *cell = table->cells.data, *end = cell + table->cells.size; cell < end;) {
        int blanks = 0; /* that are owed before the next text */
        for (int column = 0; column < table->columns; column++, cell += strlen(cell) + 1) {
            if (widths[column] > 0 && *cell) {
                buffer_printf(out, "%*s", blanks, "");
                blanks = -write_cell(out, cell, widths[column]);
            }
            blanks += widths[column] > 0 ? widths[column] + GAP : 0;
        }
        buffer_append_char(out, '\n');
    }
}

void table_write(struct buffer *out, struct table *table) {
    if (table->cells.failed)
        out->failed = true;
    else
        write_rows(out, table);
    buffer_free(&table->cells);
}
