/* Flat JSON rows as CSV. Numbers are written exactly as in the JSON. */
#include "report/csv.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "report/source.h"

/* Spreadsheets skip blanks before they look for a formula's first character. */
static bool looks_like_formula(const char *text) {
    text += strspn(text, " ");
    return *text && strchr("=+-@\t\r\n", *text);
}

/* Readers such as awk and numpy.genfromtxt know no quoting: they split at every comma, and may end
 * a line at "#". A plain cell has neither, and JSON is whole again once each ";" is a comma. */
static const char *in_plain_cell(char character) {
    return character == ','   ? ";"
           : character == ';' ? "\\u003b"
           : character == '#' ? "\\u0023"
                              : NULL;
}

static void write_text(struct buffer *out, const char *text, bool is_plain) {
    /* Where the comma is the decimal mark, spreadsheets split at semicolons. */
    const char *quote = strpbrk(text, ",;\"\t\r\n") ? "\"" : "";
    buffer_append_text(out, quote);
    if (looks_like_formula(text))
        buffer_append_char(out, '\'');
    for (; *text; text++) {
        const char *instead = *text == '"' ? "\"\"" : is_plain ? in_plain_cell(*text) : NULL;
        if (instead)
            buffer_append_text(out, instead);
        else
            buffer_append_char(out, *text);
    }
    buffer_append_text(out, quote);
}

/* Such as a spec, or the value of a field that is a list. */
static void write_nested(struct buffer *out, const json_t *value, bool is_plain) {
    char *text = json_to_text(value);
    if (text)
        write_text(out, text, is_plain);
    else
        out->failed = true;
    free(text);
}

enum cells { OWN_CELLS, SOURCE_CELLS, REPEATED_SOURCE_CELLS };

/* The header if `row` is NULL. */
static void write_cells(struct buffer *out, const json_t *model, const json_t *row,
                        enum cells cells) {
    const bool is_plain = cells != OWN_CELLS;
    const char *key = NULL, *comma = cells == OWN_CELLS ? "" : ",";
    json_t *member = NULL;
    json_object_foreach((json_t *)model, key, member) {
        buffer_append_text(out, comma);
        comma = ",";
        const json_t *cell = json_object_get(row, key);
        if (!row)
            write_text(out, key, is_plain);
        else if (json_is_string(cell))
            write_text(out, json_string_value(cell), is_plain);
        else if (json_is_number(cell) || json_is_boolean(cell))
            json_write(out, cell, JSON_LAYOUT_COMPACT);
        else if (cells != REPEATED_SOURCE_CELLS && (json_is_array(cell) || json_is_object(cell)))
            write_nested(out, cell, is_plain);
    }
}

bool csv_write(struct buffer *out, const json_t *model, const json_t *rows, const json_t *sources) {
    json_t *last_columns = sources ? source_of(NULL) : NULL;
    out->failed |= !model || (sources && !last_columns);
    write_cells(out, model, NULL, OWN_CELLS);
    write_cells(out, last_columns, NULL, SOURCE_CELLS);
    buffer_append_char(out, '\n');

    const json_t *before = NULL;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *source = json_is_array(sources) ? json_array_get(sources, i) : sources;
        write_cells(out, model, json_array_get(rows, i), OWN_CELLS);
        write_cells(out, last_columns, source,
                    source == before ? REPEATED_SOURCE_CELLS : SOURCE_CELLS);
        buffer_append_char(out, '\n');
        before = source;
    }
    json_decref(last_columns);
    return !out->failed;
}
